\name{NEWS}
\title{News for Package \pkg{hooi}}
\section{Version 0.2.0}{
  \itemize{
    \item Fits of real arrays and of sparse tensors are faster. They reach
      their optimum by another path, so \code{iterations} changes, and where
      there are several optima it can be another one. With \code{tol = 0} the
      sweeps are as before.
    \item Windows builds have the AVX2 and AVX-512 kernels; see
      \code{?hooi_kernels}.
    \item \code{hooi()} takes \code{noise}, \code{robust} and \code{weights}.
    \item \code{hooi()} and its baselines take \code{center} and \code{scale},
      which a fit applies to new data. \code{hooi()} takes \code{fixed}, and
      \code{ranks} as upper limits beside \code{max_error}.
    \item \code{nonnegative_tucker()} fits parts that add up.
    \item \code{rotate_factors()} can make the core simple, and
      \code{summary()} lists its largest entries. \code{plot()} shows scores by
      group, and draws the loadings of unordered items as dots.
    \item \code{observed_tensor()} lists the observed cells of a tensor, as of
      ratings, and \code{hooi()} fits it in time and memory that follow the
      list. \code{hooi()} takes \code{shrink}, which draws the factors towards a
      learnt prior. \code{as_tensor()} and \code{read_tensor()} take
      \code{dense}, and give such a list for a table whose array is too large.
    \item \code{select_ranks()}, and \code{hooi()} and \code{tensor_denoise()}
      with no ranks, learn the noise and notice symmetry first, so their ranks
      change on most real data. \code{select_ranks(x, FALSE, noise = "equal")}
      does neither.
    \item \code{select_ranks()} has the method \code{"elbow"}. \code{"cv"} is
      about ten times faster, and right for noiseless data.
    \item Given \code{x}, \code{confint()} and \code{error_estimate()} suit the
      noise that is there. A weak component gives a warning, not an error.
    \item With no ranks, \code{tensor_complete()} blends several models by their
      errors on held-out cells. \code{tensor_impute()} adds intervals and draws.
    \item With missing cells, \code{hooi()} chooses ranks whose fills are not
      wild, and \code{"cv"} holds out cells in the pattern of the missing ones.
    \item \code{tucker_bootstrap()} gives intervals for loadings.
    \item \code{summary()} names outlying slices and the call that would fit
      better. \code{residuals()} and \code{augment()} give standardized
      residuals.
    \item \code{error_certificate()} is up to four times sharper. With
      \code{sigma} estimated it uses the noise's largest variance, so under
      unequal or correlated noise its bounds are larger.
    \item With missing cells, shares in \code{tidy()} add up to
      \code{explained}, error bars use each slice's own information, empty
      slices change nothing, and \code{predict()} gives \code{NA} for scores
      that are not determined.
    \item Fits have a \code{df.residual()} method. With symmetric groups,
      \code{glance()} reports the value that agrees with \code{sigma()}.
    \item A rank that falls between equal singular values gives a warning.
    \item \code{init = fit} keeps the fit's symmetric groups. A network stays
      one when it is scaled, averaged or distributed.
    \item \code{tensor_cocluster()} chooses the same \code{k} for every kind of
      storage, and is not misled by a constant diagonal.
    \item Workers free a tensor's slabs at the package's next call to them, not
      during garbage collection.
    \item \code{as_tensor()}, \code{read_tensor()} and
      \code{multilayer_tensor()} find the roles of columns by one rule, and say
      what they took. Wide tables and matrices are read. Measurements, row
      numbers and columns that describe another mode's items are no longer
      modes: \code{modes} keeps them. Times sort by time, and lists of matrices
      are aligned by label.
    \item \code{read_tensor()} reads Excel, NetCDF, HDF5, MATLAB, \file{.npz}
      and float16, and reads CSV over ten times faster. \code{file_tensor()}
      streams NetCDF and MATLAB 7.3, and applies HDF5's fill values and packing.
      An \code{sptensor} that holds the index 0 counts from 0 in every mode.
    \item \code{write_tensor()} keeps a sparse tensor's symmetry in CSV, and can
      guard formulas only.
    \item Default threads and memory respect containers, jobs and
      \command{ulimit}.
  }
}
\section{Version 0.1.0}{
  \itemize{
    \item First release. Saved fits have format version 1.
  }
}
