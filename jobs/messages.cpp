#include "jobs/messages.hpp"

#include <cstring>
#include <stdexcept>
#include <type_traits>

#include "core/replay/cost_model.hpp"

namespace arcsweep {
namespace {

// The fields of each type that is more than plain bytes, once for both directions. The bindings name all of
// them, so a field that is added does not compile until it is sent.
template <class Archive, class Object>
void each_field(Archive& archive, Object& object) {
  using Type = std::remove_const_t<Object>;
  if constexpr (std::is_same_v<Type, Batch>) {
    auto& [method, points, demand] = object;
    archive(method, points, demand);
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

class MessageWriter {
 public:
  template <class... Objects>
  MessageWriter& operator()(const Objects&... objects) {
    (put(objects), ...);
    return *this;
  }
  std::string take() { return std::move(bytes_); }

 private:
  template <class Object>
  void put(const Object& object) {
    if constexpr (std::is_trivially_copyable_v<Object>) {
      bytes_.append(reinterpret_cast<const char*>(&object), sizeof object);
    } else {
      each_field(*this, object);
    }
  }
  template <class Item>
  void put(const std::vector<Item>& items) {
    put(items.size());
    for (const Item& item : items) put(item);
  }
  void put(const std::string& text) {
    put(text.size());
    bytes_ += text;
  }
  void put(const Value& value) {
    put(std::holds_alternative<double>(value));
    std::visit([this](const auto& held) { put(held); }, value);
  }
  void put(const Point& point) {
    const auto& [policy, size, settings, cost, rate, warmup, timeline] = point;
    (*this)(policy - policies().data(), size, rate, warmup, timeline, settings.values(), cost.has_value());
    if (cost) put(cost->values());
  }

  std::string bytes_;
};

class MessageReader {
 public:
  explicit MessageReader(std::string_view bytes) : bytes_(bytes) {}

  template <class... Objects>
  void operator()(Objects&... objects) {
    (get(objects), ...);
  }
  template <class Object>
  Object next() {
    Object object{};
    get(object);
    return object;
  }

 private:
  static void expect(bool sound) {
    if (!sound)
      throw std::runtime_error("a message makes no sense: do all ranks run the same version of sweep?");
  }
  std::string_view take(std::size_t length) {
    expect(length <= bytes_.size());
    const std::string_view taken = bytes_.substr(0, length);
    bytes_.remove_prefix(length);
    return taken;
  }

  template <class Object>
  void get(Object& object) {
    if constexpr (std::is_trivially_copyable_v<Object>) {
      std::memcpy(&object, take(sizeof object).data(), sizeof object);
    } else {
      each_field(*this, object);
    }
  }
  template <class Item>
  void get(std::vector<Item>& items) {
    const auto count = next<std::size_t>();
    expect(count <= bytes_.size());
    items.resize(count);
    for (Item& item : items) get(item);
  }
  void get(std::string& text) { text = take(next<std::size_t>()); }
  void get(Value& value) { value = next<bool>() ? Value(next<double>()) : Value(next<std::string>()); }
  void get(Point& point) {
    const auto policy = next<std::size_t>();
    expect(policy < policies().size());
    point.policy = &policies()[policy];
    (*this)(point.size, point.rate, point.warmup, point.timeline);
    point.settings = settings(point.policy->parameters);
    if (next<bool>()) point.cost = settings(cost_parameters());
  }
  Settings settings(std::span<const Parameter> declared) {
    auto values = next<std::vector<Value>>();
    expect(values.size() == declared.size());
    return {declared, std::move(values)};
  }

  std::string_view bytes_;
};

}  // namespace

std::string encode_traces(const std::vector<TraceAddress>& traces) { return MessageWriter()(traces).take(); }

std::vector<TraceAddress> decode_traces(std::string_view bytes) {
  return MessageReader(bytes).next<std::vector<TraceAddress>>();
}

std::string encode_slice(const Slice& slice, const std::function<Point(std::uint32_t)>& point) {
  MessageWriter write;
  write(slice);
  for (const Task& task : slice.tasks) {
    for (const std::uint32_t index : task.batch.points) write(point(index));
  }
  return write.take();
}

SliceWithPoints decode_slice(std::string_view bytes) {
  MessageReader read(bytes);
  SliceWithPoints decoded{read.next<Slice>()};
  for (const Task& task : decoded.slice.tasks) {
    for (const std::uint32_t index : task.batch.points) read(decoded.points[index]);
  }
  return decoded;
}

std::string encode_report(const Report& report) { return MessageWriter()(report).take(); }

Report decode_report(std::string_view bytes) { return MessageReader(bytes).next<Report>(); }

}  // namespace arcsweep
