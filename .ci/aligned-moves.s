# Each instruction that faults on an address that is not a multiple of 32 or 64.
  vmovaps %ymm0, (%rsp)
  vmovapd (%rsp), %ymm0
  vmovdqa %ymm0, (%rsp)
  vmovdqa32 %zmm0, (%rsp)
  vmovdqa64 (%rsp), %zmm16{%k1}
  vmovntps %ymm0, (%rsp)
  vmovntpd %zmm0, (%rsp)
  vmovntdq %ymm0, (%rsp)
  vmovntdqa (%rsp), %zmm0
