# R's own flags, with warnings as errors, and without debugging information, which is slow to make.
# Other packages' headers are exempt, and so are the casts that R's routine table requires.
CXX17 = ccache g++
CXX17FLAGS += -g0 -Wall -Wextra -Wpedantic -Werror $(subst -I',-isystem ',$(CLINK_CPPFLAGS)) \
  $(if $(filter RcppExports.o,$@),-Wno-cast-function-type)
