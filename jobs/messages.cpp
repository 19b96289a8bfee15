#include "jobs/messages.hpp"

#include <stdexcept>
#include <type_traits>

#include "core/replay/cost_model.hpp"
#include "io/bytes.hpp"

namespace arcsweep {
namespace {

// The bindings name every member, so a new one does not compile until it is sent too.
struct SentMembers {
  template <class Archive, class Object>
  static void transfer(Archive& archive, Object& object) {
    using Type = std::remove_const_t<Object>;
    if constexpr (std::is_same_v<Type, Batch>) {
      auto& [method, points, demand] = object;
      archive(method, points, demand);
    } else if constexpr (std::is_same_v<Type, Counters>) {
      auto& [accesses, writes, hits, write_hits, insertions, bypasses, clean, dirty] = object;
      archive(accesses, writes, hits, write_hits, insertions, bypasses, clean, dirty);
    } else if constexpr (std::is_same_v<Type, Sample>) {
      auto& [end, accesses, hits, p, state] = object;
      archive(end, accesses, hits, p, state);
    } else if constexpr (std::is_same_v<Type, Result>) {
      auto& [counters, extras, timeline, error] = object;
      archive(counters, extras, timeline, error);
    } else if constexpr (std::is_same_v<Type, Report>) {
      auto& [points, ended, accesses, nanoseconds, signal, failure] = object;
      archive(points, ended, accesses, nanoseconds, signal, failure);
    } else {
      auto& [first, second] = object;
      archive(first, second);
    }
  }
};

using MessageWriter = ByteWriter<SentMembers>;
using MessageReader = ByteReader<SentMembers>;

void write_point(MessageWriter& write, const Point& point) {
  const auto& [policy, size, in_bytes, settings, cost, rate, warmup, timeline] = point;
  write(static_cast<std::size_t>(policy - policies().data()), size, in_bytes, rate, warmup, timeline,
        settings.values(), cost.has_value());
  if (cost) write(cost->values());
}

Settings read_settings(MessageReader& read, std::span<const Parameter> declared) {
  auto values = read.next<std::vector<Value>>();
  if (values.size() != declared.size()) throw std::invalid_argument("a point has other parameters");
  return {declared, std::move(values)};
}

Point read_point(MessageReader& read) {
  const auto policy = read.next<std::size_t>();
  if (policy >= policies().size()) throw std::invalid_argument("a point's policy is unknown");
  Point point{.policy = &policies()[policy]};
  read(point.size, point.in_bytes, point.rate, point.warmup, point.timeline);
  point.settings = read_settings(read, point.policy->parameters);
  if (read.next<bool>()) point.cost = read_settings(read, cost_parameters());
  return point;
}

template <class Read>
auto decode_message(std::string_view bytes, Read read_all) {
  try {
    MessageReader read(bytes);
    return read_all(read);
  } catch (const std::invalid_argument& error) {
    throw std::runtime_error(std::string(error.what()) +
                             " in a message: do all ranks run the same version of sweep?");
  }
}

}  // namespace

std::string encode_traces(const std::vector<TraceAddress>& traces) { return MessageWriter()(traces).take(); }

std::vector<TraceAddress> decode_traces(std::string_view bytes) {
  return decode_message(bytes, [](MessageReader& read) { return read.next<std::vector<TraceAddress>>(); });
}

std::string encode_slice(const Slice& slice, const std::function<Point(std::uint32_t)>& point) {
  MessageWriter write;
  write(slice);
  for (const Task& task : slice.tasks) {
    for (const std::uint32_t index : task.batch.points) write_point(write, point(index));
  }
  return write.take();
}

SliceWithPoints decode_slice(std::string_view bytes) {
  return decode_message(bytes, [](MessageReader& read) {
    SliceWithPoints decoded{read.next<Slice>()};
    for (const Task& task : decoded.slice.tasks) {
      for (const std::uint32_t index : task.batch.points) decoded.points[index] = read_point(read);
    }
    return decoded;
  });
}

std::string encode_report(const Report& report) { return MessageWriter()(report).take(); }

Report decode_report(std::string_view bytes) {
  return decode_message(bytes, [](MessageReader& read) { return read.next<Report>(); });
}

}  // namespace arcsweep
