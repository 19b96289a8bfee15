#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/option.hpp"

namespace arcsweep {

// Words as a shell must be given them to take each literally.
std::string shell_words(std::span<const std::string> words);

// slurm/sweep.sbatch, with other settings.
class BatchScript {
 public:
  BatchScript();

  // Applies a grid's [slurm] table. Throws InputError.
  void apply(std::span<const Option> table);

  // One of sbatch's long options, without its dashes; a flag has no value.
  void set_option(std::string_view name, std::string_view value = {});
  void drop_option(std::string_view name);
  void set_variable(std::string_view name, std::string_view shell_text);

  [[nodiscard]] std::string text() const;

 private:
  void apply(const Option& entry);

  std::string_view head_;
  std::vector<std::string> options_;
  std::vector<std::string> variables_;
  std::vector<std::string> setup_;
  std::string_view tail_;
};

// The name of the sbatch option that a key of the [slurm] table stands for.
std::string sbatch_name(const Option& entry);

}  // namespace arcsweep
