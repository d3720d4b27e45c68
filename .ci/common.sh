# What the scripts of .ci share. They source it from the checkout's root.

# copy_checkout FOLDER: the tracked files, as they are in the work tree.
copy_checkout() {
  mkdir -p "$1"
  git ls-files -z | xargs -0 cp --parents -t "$1"
}

# as_user FOLDER COMMAND...: runs COMMAND without root, in FOLDER/hooi, with FOLDER as its home.
as_user() (
  chown -R nobody: "$1"
  cd "$1/hooi"
  setpriv --reuid=nobody --regid=nogroup --clear-groups \
    env -u R_LIBS -u TMPDIR HOME="$1" USER=nobody LOGNAME=nobody "${@:2}"
)

# Builds after this have warnings as errors, and share their objects through ccache.
share_strict_build() {
  export R_MAKEVARS_USER="$SCRATCH/user/hooi/.ci/strict.mk"
  export CCACHE_DIR="$SCRATCH/ccache" CCACHE_UMASK=000 CCACHE_NOHASHDIR=true
}

# Tests of R code that calls compiled code only as the other tests do.
tests_of_r_code=(
  'plot-.*' 'ranks-.*' 'hooi-.*' 'uncertainty-(model|prepared|resample|selection)'
  'bounds-(certificate|perturbation)' 'cocluster-(count|model)' 'complete-(blend|holdout|impute)'
  distributed-calls 'fit-(labels|likelihood|real-data|shares|studies)' 'tensor-(roles|stars)'
)

# Builds the checkout into R_LIBS, and runs the quick tests of every other file.
test_compiled_code() {
  local files
  files=$(ls tests/testthat | sed -n 's/^test-\(.*\)[.]R$/\1/p' |
    grep -vxEf <(printf '%s\n' "${tests_of_r_code[@]}"))
  HOOI_REPEATED_TESTS=true Rscript inst/scripts/test.R "^($(paste -sd '|' <<<"$files"))$"
}
