#include <array>
#include <cstring>
#include <set>
#include <sstream>
#include <thread>

#include "io/trace_checks.hpp"
#include "io/trace_layout.hpp"
#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

using TraceFiles = Importing;

std::string bytes_in(const std::filesystem::path& path) {
  return (std::ostringstream() << std::ifstream(path, std::ios::binary).rdbuf()).str();
}

struct NamedColumn {
  std::string_view name;
  TraceColumn Trace::*column;
  Needs needs;
};

std::vector<NamedColumn> named_columns(const Trace& trace) {
  namespace names = trace_column;
  return {{names::pages, &Trace::pages, {}},
          {names::lengths, &Trace::lengths, {}},
          {names::writes, &Trace::writes, {}},
          {names::priorities, &Trace::priorities, {}},
          {names::previous, &Trace::previous, {.previous = true}},
          {trace.sizes_by_page ? names::page_sizes : names::sizes, &Trace::sizes, {.sizes = true}},
          {names::times_ns, &Trace::times_ns, {.times = true}},
          {names::time_starts, &Trace::time_starts, {.times = true}},
          {names::keys, &Trace::keys, {.keys = true}},
          {names::key_lengths, &Trace::key_lengths, {.keys = true}}};
}

// Between them they have every column.
constexpr std::array<std::string_view, 3> sources_of_every_column{
    "key,size,time,priority,op\n9,5,0,0,r\n2,6,1,1,w\n9,7,2,0,r\n",
    "key,size,time\n9,500000,0\n2,6,0\n9,500000,0\n2,6,1\n",
    "offset,length,op,time\n0,40960,r,0\n819200,8192,w,0\n4096,8192,r,0\n0,4096,r,1\n"};

TEST_F(TraceFiles, EveryDamagedByteOfAColumnIsRefusedToThoseWhoReadIt) {
  std::set<std::string_view> tried;
  for (const std::string_view source : sources_of_every_column) {
    const TraceFile sound = imported(source, "");
    const std::string bytes = bytes_in(sound.path());
    for (const auto& [name, member, needs] : named_columns(sound.trace())) {
      const TraceColumn& stored = sound.trace().*member;
      for (std::size_t at = 0; at < stored.bytes(); ++at) {
        tried.insert(name);
        std::string damaged = bytes;
        damaged[stored.data() - sound.mapping().data() + at] ^= static_cast<char>(1 << at % 8);
        const TraceFile opened(file("damaged.h5", damaged));
        EXPECT_THROW(static_cast<void>(opened.trace(needs)), InputError) << name << ' ' << at;
        if (needs.previous || needs.sizes || needs.times || needs.keys) {
          EXPECT_TRUE((opened.trace({}).*member).empty()) << name;
        }
      }
    }
  }
  EXPECT_EQ(tried.size(), 11);
}

TEST_F(TraceFiles, DamageAnywhereIsRefusedOrHarmless) {
  const TraceFile sound = imported(sources_of_every_column.front(), "");
  const std::string bytes = bytes_in(sound.path());
  std::size_t refused = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 13) {
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 8));
    EXPECT_THROW(TraceFile(file("cut.h5", bytes.substr(0, at))), InputError);
    try {
      const TraceFile opened(file(fmt::format("{}.h5", at), damaged));  // The byte was padding.
      EXPECT_EQ(spelled_accesses(opened.trace()), spelled_accesses(sound.trace())) << at;
      EXPECT_EQ(opened.summary().shape, sound.summary().shape) << at;
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, bytes.size() / 13 / 4);
}

TEST_F(TraceFiles, ANumberOutOfBoundsIsRefusedEvenWithTheRightChecksum) {
  const auto sound_with = [](Trace trace, const NamedColumn& edited, TracePart part, std::size_t index,
                             std::uint64_t value) {
    TraceColumn& stored = trace.*edited.column;
    std::vector<std::uint64_t> copy(stored.size());
    std::memcpy(copy.data(), stored.data(), stored.bytes());
    std::memcpy(reinterpret_cast<std::byte*>(copy.data()) + index * stored.width(), &value, stored.width());
    stored = {copy.data(), stored.size(), stored.width(), stored.width()};
    std::map<std::string, std::string> checksums;
    for (const auto& [name, member, needs] : named_columns(trace)) {
      const TraceColumn& numbers = trace.*member;
      Digest digest = begin_column_checksum(name, numbers.size(), numbers.width());
      digest.add_bytes({numbers.data(), numbers.bytes()});
      checksums[std::string(name)] = digest.hex();
    }
    return part_is_sound(trace, part, checksums);
  };
  for (const std::string settings : {"request_pages=1", "request_pages=4"}) {
    const TraceFile sound =
        imported({{}, options_from("generate=uniform objects=90 accesses=20000 " + settings)});
    const Trace& trace = sound.trace();
    const std::vector<NamedColumn> columns = named_columns(trace);
    for (const std::size_t run : {std::size_t{2000}, trace.runs() - 1}) {
      const std::uint64_t length = trace.lengths.empty() ? 1 : trace.lengths[run];
      std::uint64_t position = 0;
      for (std::size_t before = 0; before < run; ++before)
        position += trace.lengths.empty() ? 1 : trace.lengths[before];
      for (const std::uint64_t beyond : {0, 1}) {
        EXPECT_EQ(
            sound_with(trace, columns[0], TracePart::runs, run, trace.shape.footprint - length + beyond),
            beyond == 0);
        EXPECT_EQ(sound_with(trace, columns[4], TracePart::previous, run, position - length + beyond),
                  beyond == 0);
      }
      EXPECT_FALSE(sound_with(trace, columns[4], TracePart::previous, run, no_position));
    }
  }
}

TEST_F(TraceFiles, KnowsAWriteFromAReplacement) {
  const std::string other = bytes_in(imported("3\n4\n3\n", "").path());
  const TraceFile replaced = imported("1\n2\n1\n", "");
  const TraceFile written = imported("1\n2\n2\n", "");
  EXPECT_FALSE(replaced.changed());
  EXPECT_EQ(spelled_accesses(replaced.trace()), "1 2 1");

  EXPECT_FALSE(written.changed());
  const auto modified = std::filesystem::last_write_time(written.path());
  std::this_thread::sleep_for(std::chrono::milliseconds(20));  // The file system's clock is coarse.
  std::filesystem::last_write_time(file("trace.h5", other), modified);
  EXPECT_TRUE(written.changed());
  std::filesystem::resize_file(written.path(), 0);
  EXPECT_THROW(static_cast<void>(written.trace()), InputError);
}

TEST_F(TraceFiles, AKeyValueTraceTakesUnderTwelveBytesAnAccess) {
  std::string text = "key,size,time\n";
  for (std::uint64_t row = 0; row < 20'000; ++row) {
    const std::uint64_t key = row * row % 4001;
    text += fmt::format("{},{},{}\n", key << 40, key * 1000, row / 500);
  }
  const TraceFile trace = imported(text, "");
  EXPECT_TRUE(trace.trace().sizes_by_page);
  EXPECT_EQ(trace.trace().times_ns.size(), 40);
  EXPECT_LT(trace.mapping().size(), 12 * 20'000);
}

}  // namespace
}  // namespace arcsweep::testing
