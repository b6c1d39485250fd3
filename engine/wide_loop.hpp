// A plain loop, in the widest vectors that pay. The compiler makes it once more for AVX2, and that
// form is called if the processor has it. Both give the same bits.
//
//   widely([=] { for (std::size_t i = 0; i < frames; ++i) out[i] = a[i] + b[i]; });
//
// Capture by value, so that no store in the loop can seem to change what was captured.
#pragma once

namespace tapegraph {

#ifdef __x86_64__
/// Change it only while no audio runs.
inline bool loops_use_avx2 = (__builtin_cpu_init(), __builtin_cpu_supports("avx2"));

template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] auto in_avx2(Loop loop) {
  return loop();
}

template <class Loop>
auto widely(Loop loop) {
  return loops_use_avx2 ? in_avx2(loop) : loop();
}
#else
inline bool loops_use_avx2 = false;

template <class Loop>
auto widely(Loop loop) {
  return loop();
}
#endif

}  // namespace tapegraph
