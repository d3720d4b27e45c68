# The build for AddressSanitizer and UndefinedBehaviorSanitizer. Only the kernels run long enough to
# repay a slow compilation.
CXX17 = env -u LD_PRELOAD g++
CXX17FLAGS = -g1 -fsanitize=address,undefined -fno-sanitize-recover=all $(LEVEL)
LDFLAGS += -fsanitize=address,undefined

LEVEL = -Og
kernels/%.o: LEVEL = -O1
units/glue.o RcppExports.o: LEVEL = -O0
