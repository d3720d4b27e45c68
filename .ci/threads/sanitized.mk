# The build for ThreadSanitizer. Only the kernels run long enough to repay a slow compilation.
HERE := $(dir $(lastword $(MAKEFILE_LIST)))
CXX17FLAGS = -g1 -fsanitize=thread $(LEVEL) $(MEETING)
LDFLAGS += -fsanitize=thread

LEVEL = -Og
kernels/%.o: LEVEL = -O2
units/glue.o RcppExports.o: LEVEL = -O0

MEETING = -include $(HERE)meeting.h
kernels/runtime.o: MEETING =
