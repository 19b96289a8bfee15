#include "io/formats/operations.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/text.hpp"
#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_words_cached = 32;
constexpr std::size_t most_words_remembered = 1024;
constexpr std::size_t most_words_shown = 12;

bool word_matches(std::string_view lower, std::string_view word) {
  return word.ends_with('*') ? lower.starts_with(word.substr(0, word.size() - 1)) : lower == word;
}

template <class Words>
bool among_words(std::string_view lower, const Words& words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return word_matches(lower, word); });
}

std::string shown_words(const std::vector<std::string>& words) {
  std::vector<std::string> shown;
  for (const std::string& word : words) {
    if (shown.size() < most_words_shown) shown.push_back(in_quotes(word));
  }
  return fmt::format("{}{}", fmt::join(shown, ", "), words.size() > shown.size() ? " and more" : "");
}

void remark_if_unmatched(std::string_view flag, const std::string& word, Remarks& remarks) {
  std::vector<std::string> seen;
  std::string start;  // The word, as a longer operation spells it.
  for (const auto& [lower, operation] : remarks.operations) {
    if (word_matches(lower, word)) return;
    if (lower.starts_with(word)) start = operation.spelled.substr(0, word.size());
    seen.push_back(operation.spelled);
  }
  remarks.add(
      "unmatched " + word,
      fmt::format("{} {} matched no row: {}.{}", flag, in_quotes(start.empty() ? word : start),
                  seen.empty() ? "no column is read as op" : "the operations seen are " + shown_words(seen),
                  start.empty() ? "" : " " + in_quotes(start + "*") + " matches all that start so."));
}

// One spelling of the other kind is what the user meant, unless it is known to mean something else.
void remark_on_unlisted(Remarks& remarks) {
  const UsualOperations usual;
  std::vector<std::string> words;
  std::string_view kind;
  bool contrary = false;
  for (const auto& [lower, operation] : remarks.operations) {
    if (operation.unlisted_as.empty()) continue;
    kind = operation.unlisted_as;
    words.push_back(operation.spelled);
    contrary = contrary || is_one_of(lower, kind == "reads" ? usual.writes : usual.reads);
  }
  if (words.size() < 2 && !contrary) return;
  remarks.add("unlisted", fmt::format("These operations are not listed, and were taken as {}: {}. With both "
                                      "--read-ops and --write-ops, the others are skipped.",
                                      kind, shown_words(words)));
}

}  // namespace

std::optional<Operation> OperationWords::listed_meaning(std::string_view lower) const {
  if (among_words(lower, settings_->delete_ops)) return objects_ ? Operation::remove : Operation::discard;
  if (among_words(lower, settings_->write_ops)) return Operation::write;
  if (among_words(lower, settings_->read_ops)) return Operation::read;
  if (objects_ && settings_->delete_ops.empty() && is_one_of(lower, "delete|del")) return Operation::remove;
  if (!objects_ && is_one_of(lower, "trim|discard")) return Operation::discard;
  return std::nullopt;
}

Operation OperationWords::unlisted_meaning(std::string_view text) const {
  const bool reads_listed = !settings_->read_ops.empty();
  const bool writes_listed = !settings_->write_ops.empty();
  if (reads_listed) return writes_listed ? Operation::other : Operation::write;
  const std::string lower = lower_case(text);
  if (writes_listed || among_words(lower, split(usual_.reads, '|'))) return Operation::read;
  if (among_words(lower, split(usual_.writes, '|'))) return Operation::write;
  throw InputError(
      "the operation " + in_quotes(text) + " is not known as a read or a write",
      "List the reads with --read-ops and the writes with --write-ops; the others are then skipped.");
}

Operation OperationWords::learn(std::string_view text, Remarks& remarks) {
  if (text.empty()) refuse_field(text, "operation", "a read or a write");
  const std::string lower = lower_case(text);
  const std::optional<Operation> listed = listed_meaning(lower);
  const Operation operation = listed ? *listed : unlisted_meaning(text);
  const bool assumed = !listed && settings_->read_ops.empty() != settings_->write_ops.empty();
  if (remarks.operations.size() < (listed ? 2 : 1) * most_words_remembered) {
    const std::string_view kind = operation == Operation::write ? "writes" : "reads";
    remarks.operations.emplace(lower, Remarks::SeenOperation{std::string(text), assumed ? kind : ""});
  }
  if (met_.size() < most_words_cached) met_.emplace_back(text, operation);
  return operation;
}

bool is_known_operation(std::string_view text) {
  return is_one_of(
      text,
      "r|w|read|write|get|gets|put|set|add|replace|cas|append|prepend|incr|decr|update|delete|del|"
      "head|post|patch|options|trim|discard|flush|sync|2a");
}

void remark_on_operations(const ReadSettings& settings, Remarks& remarks) {
  for (const std::string& word : settings.read_ops) remark_if_unmatched("--read-ops", word, remarks);
  for (const std::string& word : settings.write_ops) remark_if_unmatched("--write-ops", word, remarks);
  for (const std::string& word : settings.delete_ops) remark_if_unmatched("--delete-ops", word, remarks);
  remark_on_unlisted(remarks);
}

}  // namespace arcsweep
