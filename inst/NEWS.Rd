\name{NEWS}
\title{News for Package \pkg{hooi}}
\section{Version 0.2.0}{
  \subsection{What you gain}{
    \itemize{
      \item \strong{Ranks that suit real noise.} \code{select_ranks()} learns
        the noise and notices symmetry. \code{hooi()} takes \code{noise},
        \code{robust} and \code{weights}, and \code{summary()} names the call
        that would fit better.
      \item \strong{Error bars that cover} under unequal, correlated and
        heavy-tailed noise, and \code{tucker_bootstrap()} for loadings.
      \item \strong{Better fills.} \code{tensor_complete()} needs no ranks,
        \code{tensor_impute()} adds intervals and draws, and
        \code{observed_tensor()} fits a long list of ratings as it is.
      \item \strong{An analyst's steps:} \code{center}, \code{scale} and
        \code{fixed}, \code{nonnegative_tucker()}, rotation to a simple core,
        and plots of scores by group.
      \item \strong{Your data as it comes:} wide tables, Excel, NetCDF, HDF5,
        MATLAB and \file{.npz}, and CSV over ten times faster.
      \item \strong{Speed} on real arrays and sparse tensors, and the AVX
        kernels on Windows.
    }
  }
  \subsection{Results that change}{
    \itemize{
      \item Fits reach their optimum by another path, so \code{iterations}
        changes, and of several optima they can find another. From a given
        start, \code{tol = 0} sweeps as before.
      \item Automatic ranks change on most real data.
        \code{select_ranks(x, FALSE, noise = "equal")} neither learns the noise
        nor looks for symmetry. \code{"cv"} holds out cells in the pattern of
        the missing ones.
      \item Given \code{x}, \code{confint()} and \code{error_estimate()} use the
        noise that is there. \code{error_certificate()} is sharper, but with
        \code{sigma} estimated it uses the noise's largest variance.
      \item With missing cells, shares in \code{tidy()} add up to
        \code{explained}, error bars use each slice's own information, and
        \code{predict()} gives \code{NA} for scores that are not determined.
        With symmetric groups, \code{glance()} agrees with \code{sigma()}.
      \item A rank between equal singular values gives a warning, and a weak
        component gives a warning in place of an error.
      \item \code{init = fit} keeps the fit's symmetric groups. A network stays
        one when it is scaled, averaged, distributed or written to CSV.
      \item \code{tensor_cocluster()} chooses the same \code{k} for every kind
        of storage, and is not misled by a constant diagonal.
      \item In a table, measurements, row numbers and columns that describe
        another mode's items are not modes: \code{modes} keeps them. Times sort
        by time, and lists of matrices are aligned by label.
      \item \code{file_tensor()} applies HDF5's fill values and packing. An
        \code{sptensor} that holds the index 0 counts from 0 in every mode.
      \item Default threads and memory respect containers, jobs and
        \command{ulimit}. Workers free a tensor's slabs at the package's next
        call to them.
    }
  }
}
\section{Version 0.1.0}{
  \itemize{
    \item First release. Saved fits have format version 1.
  }
}
