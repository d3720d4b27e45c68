# What the checks share that run the tests in kernels/. They source it from the checkout's root.

ci=$PWD/.ci
src=$PWD/src
strict=(-Wall -Wextra -Wpedantic -Werror)

# build_kernel_tests PROGRAM COMPILER OBJECTS_AND_LINKER_FLAGS...
build_kernel_tests() {
  printf '#include "%s"\n' "$ci"/kernels/*.cpp |
    "$2" -std=gnu++17 -O1 "${strict[@]}" -I"$src" -x c++ -c - -o "$1.o"
  "$2" "${@:3}" "$1.o" -pthread -o "$1"
}

# The tables that this CPU should be given, by the word of Linux.
native_tables() {
  if grep -qw avx2 /proc/cpuinfo && grep -qw fma /proc/cpuinfo; then
    if grep -qw avx512f /proc/cpuinfo; then echo avx512; fi
    echo avx2
  fi
  echo portable
}
