// Requests to language models, as JSON Lines: Mooncake (Qin et al., FAST 2025) and Qwen (Wang et al., ATC
// 2025).

#include <nlohmann/json.hpp>

#include "io/formats/text_format.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Discarded unless the line is an object with a list of ids.
nlohmann::json request_in(std::string_view line) {
  nlohmann::json request(nlohmann::json::value_t::discarded);
  if (line.starts_with('{')) request = nlohmann::json::parse(line, nullptr, false);
  if (request.is_object() && request.contains("hash_ids") && request["hash_ids"].is_array()) return request;
  return nlohmann::json::value_t::discarded;
}

// Nothing nested is spelled out, since that takes a frame of the stack for each level.
std::string spelled_scalar(const nlohmann::json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_structured() ? "[...]" : value.dump();
}

class HashIdsParser {
 public:
  explicit HashIdsParser(std::optional<std::uint64_t> time_unit_ns) : time_unit_ns_(time_unit_ns) {}

  void operator()(const Row& row, RecordSink& sink, Remarks& /*none*/) const {
    nlohmann::json request = request_in(row[0]);
    if (request.is_discarded()) refuse_field(row[0], "row", "a JSON object with a list hash_ids");
    const std::uint64_t time_ns =
        time_unit_ns_ ? time_field(spelled_scalar(request["timestamp"]), *time_unit_ns_) : 0;
    const nlohmann::json& ids = request["hash_ids"];
    std::vector<std::string> texts;
    texts.reserve(ids.size());  // Records point into them.
    std::vector<Record> records(ids.size(), Record{.time_ns = time_ns});
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (ids[i].is_number_unsigned()) {
        records[i].address = ids[i].get<std::uint64_t>();
      } else if (ids[i].is_number_integer() || ids[i].is_string()) {
        set_key(records[i], texts.emplace_back(spelled_scalar(ids[i])));
      } else {
        refuse_field(spelled_scalar(ids[i]), "id", "a whole number of 64 bits, or text");
      }
    }
    if (records.empty()) sink.add({.skip = reason::zero_length});
    for (const Record& record : records) sink.add(record);
  }

 private:
  std::optional<std::uint64_t> time_unit_ns_;  // None if the file has no times.
};

// Mooncake counts milliseconds; Qwen, which has a chat_id, counts seconds.
void adapt_hash_ids(TextFormat& format, const Lines& lines, const ReadSettings& settings) {
  for (const SampleLine& line : lines.sample()) {
    const nlohmann::json request = request_in(Row(line.text, no_separator)[0]);
    if (request.is_discarded()) continue;
    format.layout.times = request.contains("timestamp");
    const std::uint64_t unit_ns =
        settings.time_unit_ns.value_or(request.contains("chat_id") ? second : millisecond);
    format.parse = HashIdsParser(format.layout.times ? std::optional(unit_ns) : std::nullopt);
    return;
  }
}

}  // namespace

TextFormat hash_ids_format() {
  return {.name = "hash-ids",
          .parse = HashIdsParser(std::nullopt),
          .adapt = adapt_hash_ids,
          .takes_time_unit = true,
          .whole_lines = true,
          .remarks = {
              "Each of the hash_ids is an object of its own. That a prefix cache can use a block only with "
              "all those before it is not modelled."}};
}

}  // namespace arcsweep
