#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/option.hpp"

namespace arcsweep {

// The user's options for sbatch, by long name: the [slurm] table's, overridden by the words after "--".
class SbatchOptions {
 public:
  SbatchOptions(std::span<const Option> table, std::span<const std::string> words);

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] std::string text(std::string_view name) const;
  // Of a range such as "2-4", the first.
  [[nodiscard]] std::optional<std::uint64_t> count(std::string_view name) const;
  [[nodiscard]] bool refuses(std::string_view name) const;  // The table gives it as false.

  // The words to pass on. They lack --quiet, which would hide the job's number, and --wait, which is for the
  // last job of a submission only.
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

 private:
  // Both return whether the option took `next` as its value.
  bool add_long(const std::string& word, const std::string* next);
  bool add_short(const std::string& word, const std::string* next);

  std::map<std::string, std::string, std::less<>> values_;
  std::vector<std::string> refused_;
  std::vector<std::string> words_;
};

}  // namespace arcsweep
