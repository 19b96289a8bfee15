#pragma once

namespace arcsweep {

#if defined(__x86_64__)

template <class Work>
[[gnu::target("popcnt,bmi,bmi2,avx2"), gnu::flatten]] void with_bit_instructions(Work& work) {
  work();
}

// The build runs on any x86-64, but counting and shifting bits, and short vectors, are several times faster
// with instructions that only most have. This compiles `work` a second time, with all that it calls, and
// chooses at run time.
template <class Work>
void dispatch_bits(Work work) {
  if (__builtin_cpu_supports("popcnt") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("avx2")) {
    with_bit_instructions(work);
  } else {
    work();
  }
}

#else

template <class Work>
[[gnu::flatten]] void dispatch_bits(Work work) {
  work();
}

#endif

}  // namespace arcsweep
