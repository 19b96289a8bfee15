#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <arcsweep/basics.hpp>

namespace arcsweep {

class Settings;

enum class Kind : std::uint8_t {
  amount,    // Whole pages or a share of c; a real number of pages, or of bytes where c counts bytes.
  pages,     // The same, rounded down.
  bytes,     // "8MiB", or a share of the cache's bytes; a whole number of bytes.
  duration,  // "62ms"; seconds.
  real,
  integer,
  flag,    // The text "true" or "false".
  choice,  // One of `choices`.
  text,    // Whatever `normalise` accepts.
};

// A resolved value: text for flags, choices and texts, a number for the other kinds.
using Value = std::variant<double, std::string>;

// What a value's spelling may refer to.
struct Scale {
  std::uint64_t size = 0;        // c
  std::uint64_t size_bytes = 0;  // c in bytes
  TraceShape trace;
  bool in_bytes = false;  // Whether c, and every amount of cache, counts bytes.
};

// The one declaration of a parameter. Parsing, validation, `sweep policies`, the store's columns and the
// manual's tables follow from it. Parameters of one name share a column, so they must share a kind.
struct Parameter {
  std::string_view name;
  Kind kind = Kind::real;
  std::string_view fallback;  // The default, as a user would spell it.
  std::string_view meaning;
  std::string_view least;  // Inclusive bounds, spelled like values. The least is 0 unless given.
  std::string_view most;
  std::vector<std::string_view> choices;
  // A default that no spelling expresses, from the parameters declared before; `fallback` describes it.
  Value (*derive)(const Settings& earlier, const Scale& scale) = nullptr;
  // Checks a text and returns its one canonical form; throws InputError.
  std::string (*normalise)(std::string_view text) = nullptr;
  // The flag or choice, perhaps this one, at whose default this parameter has no effect. It is then no part
  // of a point's identity, so adding it to a policy leaves stored results valid.
  std::string_view switched_by;
  bool per_object = false;  // The size of one object, which a sampled trace does not scale.

  // Whether the store keeps the spelling too: "c/2" names the same setting at every size.
  [[nodiscard]] bool scales() const {
    return kind == Kind::amount || kind == Kind::pages || kind == Kind::bytes;
  }
};

// A resolved value for each declared parameter. Look-up is by name: read them once, in a constructor.
class Settings {
 public:
  Settings() = default;
  Settings(std::span<const Parameter> declared, std::vector<Value> values)
      : declared_(declared), values_(std::move(values)) {}

  [[nodiscard]] double number(std::string_view name) const { return std::get<double>(values_[index(name)]); }
  [[nodiscard]] std::uint64_t whole(std::string_view name) const {
    return static_cast<std::uint64_t>(number(name));
  }
  [[nodiscard]] std::int64_t nanoseconds(std::string_view name) const {
    return __builtin_llround(number(name) * 1e9);
  }
  [[nodiscard]] const std::string& text(std::string_view name) const {
    return std::get<std::string>(values_[index(name)]);
  }
  [[nodiscard]] bool flag(std::string_view name) const { return text(name) == "true"; }
  [[nodiscard]] bool has(std::string_view name) const { return find(name) < declared_.size(); }
  // False while the parameter's switch is at its default.
  [[nodiscard]] bool in_effect(const Parameter& parameter) const {
    return parameter.switched_by.empty() ||
           text(parameter.switched_by) != declared_[index(parameter.switched_by)].fallback;
  }
  void set(std::string_view name, Value value) { values_[index(name)] = std::move(value); }

  [[nodiscard]] std::span<const Parameter> declared() const { return declared_; }
  [[nodiscard]] const std::vector<Value>& values() const { return values_; }
  bool operator==(const Settings& other) const { return values_ == other.values_; }

 private:
  [[nodiscard]] std::size_t find(std::string_view name) const {
    std::size_t found = 0;
    while (found < declared_.size() && declared_[found].name != name) ++found;
    return found;
  }

  [[nodiscard]] std::size_t index(std::string_view name) const {
    const std::size_t found = find(name);
    if (found == declared_.size())
      throw std::logic_error("no parameter " + std::string(name) + " is declared");
    return found;
  }

  std::span<const Parameter> declared_;
  std::vector<Value> values_;
};

// For a policy's `check`: a section of the cache, or of its history, that rounds to nothing gets one page.
inline void give_one_page(Settings& settings, std::string_view section) {
  if (settings.number(section) < 1) settings.set(section, 1.0);
}

}  // namespace arcsweep
