# Other packages' headers are exempt, and so are the casts that R's routine table requires.
CXX17FLAGS = -O2 -Wall -Wextra -Wpedantic -Werror $(subst -I',-isystem ',$(CLINK_CPPFLAGS)) \
  $(if $(filter RcppExports.o,$@),-Wno-cast-function-type)
