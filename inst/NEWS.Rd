\name{NEWS}
\title{News for Package \pkg{hooi}}
\section{Version 0.3.0}{
  \subsection{What you gain}{
    \itemize{
      \item \strong{The methods of a model:} \code{update()}, \code{logLik()},
        and so \code{AIC()} and \code{BIC()}, and \code{augment(newdata = )},
        on all three kinds of fit. Co-clusterings have \code{residuals()},
        \code{sigma()} and the rest.
      \item \strong{Messy data does less harm.} Robust fits, learnt noise,
        shrinkage and imputation allow for gross errors, fill values such as
        \code{1e20}, and slices in other units.
      \item \strong{Plots} put numbers, dates and times at their values, give
        each part of a non-negative fit one colour, and give each component of
        a long mode its own panel. They work with ggplot2 4.
      \item A compressed write to a full disk is an error, and leaves the old
        file whole.
    }
  }
  \subsection{Results that change}{
    \itemize{
      \item \code{init = fit} keeps the fit's whole model, with a message:
        \code{noise}, \code{robust}, \code{weights}, \code{shrink},
        \code{fixed}, \code{missing = "rescale"} and a lack of symmetric groups
        too. \code{init = fit$factors} takes only the start.
      \item Chosen ranks no longer depend on \code{init} or \code{missing}, and
        every fitting function looks for undeclared symmetry first. A message
        says when the memory limit changes the method.
      \item Data whose labels are not the fit's, or whose modes are swapped, is
        refused. Labels that are the same number match.
      \item With missing cells, shares are of the observed cells. With weights,
        components, singular values and shares are those of the weighted data.
      \item Fibres along uncompressed modes with no observed cell, as under a
        land mask, are \code{NA}.
      \item \code{tensor_cocluster()} uses weights, robustness and the noise
        model in every step, not only in its Tucker fit, and likewise the
        centring and scaling of a \code{fit}.
      \item Robust fits treat undeclared fill values as missing, and list them
        in \code{fill_values}. Blended imputation ignores gross errors.
      \item A fit remembers the noise under which its ranks were chosen. Without
        \code{x}, error bars use that noise or ask for \code{x}, and
        \code{summary()} accepts those ranks. \code{confint()} names its rows.
      \item Non-negative fits converge on mostly missing data, and their scores
        are right for nearly equal components. Very heavy cell weights are
        fitted in stages.
      \item A shrunken fit warns when it leaves the range of the data. A mode
        too long for the memory, and a bootstrap along one item, are refused.
    }
  }
}
\section{Version 0.2.0}{
  \subsection{What you gain}{
    \itemize{
      \item \strong{Ranks that suit real noise.} \code{select_ranks()} learns
        the noise and notices symmetry. \code{hooi()} takes \code{noise},
        \code{robust} and \code{weights}, and \code{summary()} names the call
        that would fit better.
      \item \strong{Error bars that cover} under unequal, correlated and
        heavy-tailed noise, and \code{tucker_bootstrap()} for loadings.
      \item \strong{Better imputation.} \code{tensor_complete()} needs no ranks,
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
