#include "jobs/messages.hpp"

#include <stdexcept>
#include <type_traits>
#include <unordered_map>

#include "core/replay/cost_model.hpp"
#include "io/bytes.hpp"
#include "io/own_policy/own_policy.hpp"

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
      auto& [points, traces, ended, mapped, accesses, nanoseconds, signal, failure, crashed] = object;
      archive(points, traces, ended, mapped, accesses, nanoseconds, signal, failure, crashed);
    } else if constexpr (std::is_same_v<Type, TraceNews>) {
      auto& [trace, refusal, not_sent] = object;
      archive(trace, refusal.place, refusal.cause, refusal.remedy);
    } else if constexpr (std::is_same_v<Type, ImportOrder>) {
      auto& [source, cache_folder, threads, insist] = object;
      auto& [files, options, where] = source;
      transfer_paths(archive, files);
      archive(options, where, cache_folder, threads, insist);
    } else if constexpr (std::is_same_v<Type, Option>) {
      auto& [name, text, items, where] = object;
      archive(name, text, items, where);
    } else {
      auto& [first, second] = object;
      archive(first, second);
    }
  }

  using Paths = std::vector<std::filesystem::path>;

  static void transfer_paths(ByteWriter<SentMembers>& write, const Paths& paths) {
    write(std::vector<std::string>(paths.begin(), paths.end()));
  }
  static void transfer_paths(ByteReader<SentMembers>& read, Paths& paths) {
    for (const std::string& path : read.next<std::vector<std::string>>()) paths.emplace_back(path);
  }
};

using MessageWriter = ByteWriter<SentMembers>;
using MessageReader = ByteReader<SentMembers>;

void write_point(MessageWriter& write, const Point& point) {
  const auto& [policy, size, in_bytes, settings, cost, rate, warmup, timeline] = point;
  write(policy->source != nullptr);
  if (policy->source != nullptr) {
    write(policy->source->library);
  } else {
    write(static_cast<std::size_t>(policy - policies().data()));
  }
  write(size, in_bytes, rate, warmup, timeline, settings.values(), cost.has_value());
  if (cost) write(cost->values());
}

Settings read_settings(MessageReader& read, std::span<const Parameter> declared) {
  auto values = read.next<std::vector<Value>>();
  if (values.size() != declared.size()) throw std::invalid_argument("a point has other parameters");
  return {declared, std::move(values)};
}

const Policy& read_policy(MessageReader& read) {
  if (read.next<bool>()) return load_policy(read.next<std::string>());
  const auto policy = read.next<std::size_t>();
  if (policy >= policies().size()) throw std::invalid_argument("a point's policy is unknown");
  return policies()[policy];
}

Point read_point(MessageReader& read) {
  Point point{.policy = &read_policy(read)};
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

std::string encode_assignment(const Assignment& assignment) {
  MessageWriter write;
  write(assignment.slice, assignment.traces);
  for (const Task& task : assignment.slice.tasks) {
    for (const std::uint32_t index : task.batch.points) write_point(write, assignment.point(index));
  }
  return write.take();
}

Assignment decode_assignment(std::string_view bytes) {
  return decode_message(bytes, [](MessageReader& read) {
    Assignment decoded;
    read(decoded.slice, decoded.traces);
    std::unordered_map<std::uint32_t, Point> points;
    for (const Task& task : decoded.slice.tasks) {
      for (const std::uint32_t index : task.batch.points) points[index] = read_point(read);
    }
    decoded.point = [sent = std::move(points)](std::uint32_t index) { return sent.at(index); };
    return decoded;
  });
}

std::string encode_report(const Report& report) { return MessageWriter()(report).take(); }

Report decode_report(std::string_view bytes) {
  return decode_message(bytes, [](MessageReader& read) { return read.next<Report>(); });
}

}  // namespace arcsweep
