#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/trace.hpp"

namespace arcsweep {

class Settings;

enum class Kind : std::uint8_t {
  amount,    // Whole pages or a share of c; a real number of pages.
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

  // Whether the store keeps the spelling too: "c/2" names the same setting at every size.
  [[nodiscard]] bool scales() const {
    return kind == Kind::amount || kind == Kind::pages || kind == Kind::bytes;
  }
};

// Parameter values as the grid spells them, by name.
using Spellings = std::map<std::string, std::string, std::less<>>;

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
  [[nodiscard]] std::int64_t nanoseconds(std::string_view name) const;
  [[nodiscard]] const std::string& text(std::string_view name) const {
    return std::get<std::string>(values_[index(name)]);
  }
  [[nodiscard]] bool flag(std::string_view name) const { return text(name) == "true"; }
  [[nodiscard]] bool has(std::string_view name) const;
  void set(std::string_view name, Value value) { values_[index(name)] = std::move(value); }

  [[nodiscard]] std::span<const Parameter> declared() const { return declared_; }
  [[nodiscard]] const std::vector<Value>& values() const { return values_; }
  bool operator==(const Settings& other) const { return values_ == other.values_; }

 private:
  [[nodiscard]] std::size_t index(std::string_view name) const;

  std::span<const Parameter> declared_;
  std::vector<Value> values_;
};

// Throws a ParameterError, with the nearest valid name, if none is called `name`.
const Parameter& find_parameter(std::span<const Parameter> declared, std::string_view name);

// Parses, fills in defaults and checks bounds; throws ParameterError.
Settings resolve_settings(std::span<const Parameter> declared, const Spellings& given, const Scale& scale);

}  // namespace arcsweep
