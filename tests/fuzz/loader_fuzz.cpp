// An input is a list of changes to a sound trace: two bytes of position and one to flip bits with. Whatever
// still opens must be the same trace.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "io/import.hpp"

namespace arcsweep {
namespace {

std::filesystem::path scratch(const char* name) { return std::filesystem::temp_directory_path() / name; }

TraceFile sound_trace() {
  std::ofstream(scratch("sound.csv")) << "key,size,time,priority\n1,5,0,0\n2,6,1,1\n1,7,2,0\nx,1,3,1\n";
  import_trace({{scratch("sound.csv")}, {}}, scratch("sound.h5"));
  return TraceFile(scratch("sound.h5"));
}

bool same_numbers(const TraceColumn& left, const TraceColumn& right) {
  if (left.size() != right.size()) return false;
  for (std::size_t i = 0; i < left.size(); ++i) {
    if (left[i] != right[i]) return false;
  }
  return true;
}

bool same_trace(const Trace& left, const Trace& right) {
  constexpr std::array columns{&Trace::pages,      &Trace::previous,   &Trace::lengths,  &Trace::writes,
                               &Trace::priorities, &Trace::sizes,      &Trace::times_ns, &Trace::time_starts,
                               &Trace::keys,       &Trace::key_lengths};
  return left.shape == right.shape && left.sizes_by_page == right.sizes_by_page &&
         std::ranges::all_of(columns, [&](auto column) { return same_numbers(left.*column, right.*column); });
}

void open_changed(std::span<const std::uint8_t> changes) {
  static const TraceFile sound = sound_trace();
  std::ostringstream contents;
  contents << std::ifstream(sound.path(), std::ios::binary).rdbuf();
  std::string bytes = contents.str();
  for (; changes.size() >= 3; changes = changes.subspan(3)) {
    char& byte = bytes[(changes[0] << 8 | changes[1]) % bytes.size()];
    byte = static_cast<char>(byte ^ changes[2]);
  }
  if (!changes.empty()) bytes.resize(bytes.size() * changes[0] / 256);
  std::filesystem::remove(scratch("changed.h5"));
  std::ofstream(scratch("changed.h5"), std::ios::binary) << bytes;
  if (!same_trace(TraceFile(scratch("changed.h5")).trace(), sound.trace())) std::abort();
}

}  // namespace
}  // namespace arcsweep

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    arcsweep::open_changed({data, size});
  } catch (const arcsweep::InputError&) {
    // Refusal is the right answer to most inputs.
  }
  return 0;
}
