#pragma once

#include <string>
#include <utility>
#include <vector>

#include "io/formats/read.hpp"
#include "io/formats/remarks.hpp"

// The words for operations in a csv file.
namespace arcsweep {

enum class Operation { read, write, remove, discard, other };

// What holds where the user lists nothing. Like "r|read"; a word that ends in * is the start of one.
struct UsualOperations {
  std::string_view reads = "r|read|get|28";  // 28 and 2a are SCSI's commands.
  std::string_view writes = "w|write|put|set|2a";
};

class OperationWords {
 public:
  OperationWords(const ReadSettings& settings, const UsualOperations& usual, bool objects)
      : settings_(&settings), usual_(usual), objects_(objects) {}

  // Throws an InputError without a location if the word is unknown.
  Operation meaning(std::string_view text, Remarks& remarks) {
    for (const auto& [spelled, operation] : met_) {
      if (spelled == text) return operation;
    }
    return learn(text, remarks);
  }

 private:
  Operation learn(std::string_view text, Remarks& remarks);
  [[nodiscard]] std::optional<Operation> listed_meaning(std::string_view lower) const;
  [[nodiscard]] Operation unlisted_meaning(std::string_view text) const;

  const ReadSettings* settings_;
  UsualOperations usual_;
  bool objects_;
  std::vector<std::pair<std::string, Operation>> met_;
};

// Whether some well-known trace or protocol calls an operation so.
bool is_known_operation(std::string_view text);

// After the last file: the words that were listed in vain, and those whose meaning was assumed.
void remark_on_operations(const ReadSettings& settings, Remarks& remarks);

}  // namespace arcsweep
