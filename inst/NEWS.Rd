\name{NEWS}
\title{News for Package \pkg{hooi}}
\section{Version 0.1.0}{
  \itemize{
    \item First release. Saved fits have format version 1.
  }
}
