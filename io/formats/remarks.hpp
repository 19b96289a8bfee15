#pragma once

#include <map>
#include <string>
#include <string_view>

namespace arcsweep {

// What a user should know about a reading that went through. It gathers over all files of a source.
class Remarks {
 public:
  struct SeenOperation {
    std::string spelled;
    std::string_view unlisted_as;  // "reads" or "writes", if it was taken so for not being listed.
  };

  // Only the first sentence on a topic is kept.
  void add(const std::string& topic, const std::string& sentence) { sentences_.emplace(topic, sentence); }
  [[nodiscard]] const std::map<std::string, std::string>& sentences() const { return sentences_; }

  std::map<std::string, SeenOperation> operations;  // Of csv files, by their spelling in lower case.

 private:
  std::map<std::string, std::string> sentences_;
};

}  // namespace arcsweep
