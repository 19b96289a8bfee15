// The logs of servers, whose lines have quotes and brackets of their own.

#include <algorithm>
#include <array>

#include "io/formats/text_format.hpp"
#include "io/input/dates.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t not_found = std::string_view::npos;

// Takes the text up to the next blank, and the blanks after it.
std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text.remove_prefix(std::min(text.find_first_not_of(" \t", word.size()), text.size()));
  return word;
}

// The quote that a status follows: old servers do not escape those within a request.
std::size_t request_end(std::string_view text) {
  for (std::size_t quote = text.find('"'); quote != not_found; quote = text.find('"', quote + 1)) {
    std::string_view rest = text.substr(quote);
    if (take_word(rest) != "\"") continue;
    if (const std::string_view status = take_word(rest); status.size() == 3 && digits_value(status))
      return quote;
  }
  return not_found;
}

// Apache's vhost_combined puts "server:port" before the usual three fields.
std::string_view server_in(std::string_view before_date) {
  const std::string_view first = take_word(before_date);
  std::size_t more = 0;
  while (!take_word(before_date).empty()) ++more;
  const std::size_t colon = first.rfind(':');
  return more == 3 && colon != not_found && digits_value(first.substr(colon + 1)) ? first.substr(0, colon)
                                                                                  : "";
}

// client - user [31/Jan/2020:12:00:05 +0000] "GET /a HTTP/1.1" 200 512, and perhaps more.
Record parse_access(const Row& row) {
  const std::string_view line = row[0];
  const std::size_t quote = line.find('"');
  const std::size_t close = line.rfind(']', quote);
  const std::size_t open = line.rfind('[', close);
  const std::size_t end = quote == not_found ? not_found : request_end(line.substr(quote + 1));
  if (close == not_found || open == not_found || end == not_found)
    refuse_field(line, "row", "like client - user [date] \"request\" status size");
  const std::string_view date = line.substr(open + 1, close - open - 1);
  std::optional<std::uint64_t> time_ns = log_date_ns(date);
  if (!time_ns) time_ns = iso_date_ns(date);
  if (!time_ns) refuse_field(date, "time", "like 31/Jan/2020:12:00:05 +0000");

  std::string_view url = line.substr(quote + 1, end);
  const std::string_view method = take_word(url);
  if (const std::size_t blank = url.rfind(' ');
      blank != not_found && is_word(url.substr(blank + 1, 5), "http/"))
    url = url.substr(0, blank);
  Record record{
      .time_ns = *time_ns, .deletes = is_word(method, "delete"), .device = server_in(line.substr(0, open))};
  record.write = record.deletes || is_one_of(method, "put|post|patch");
  if (url.empty() || (!record.write && !is_one_of(method, "get|head")))
    return {.skip = reason::other_operation};
  set_key(record, url);

  std::string_view rest = line.substr(quote + end + 1);
  take_word(rest);
  const std::string_view status = take_word(rest);
  const std::string_view size = take_word(rest);
  if (size != "-") record.length = whole_field(size, "size");
  // The size is the answer's, which then holds a part of the object or nothing of it.
  record.size_unknown = size == "-" || !is_word(method, "get") || is_one_of(status, "206|304");
  if (record.size_unknown) record.length = 1;
  return record;
}

struct RedisCommands {
  std::string_view names;
  std::size_t step;  // From one key to the next; 0 if there is only one.
  bool read, write, deletes;
};

constexpr std::array<RedisCommands, 6> redis_commands{{
    {"get|getex|getrange|getbit|strlen|hget|hmget|hgetall|hkeys|hvals|hlen|hexists|hstrlen|hscan|lrange|"
     "lindex|llen|"
     "lpos|smembers|sismember|smismember|scard|srandmember|sscan|zrange|zrevrange|zrangebyscore|"
     "zrevrangebyscore|"
     "zrangebylex|zscore|zmscore|zrank|zrevrank|zcard|zcount|zscan|bitcount|xrange|xrevrange|xlen",
     0, true, false, false},
    {"set|setex|psetex|setnx|getset|append|setrange|setbit|incr|incrby|incrbyfloat|decr|decrby|hset|hsetnx|"
     "hmset|hdel|"
     "hincrby|hincrbyfloat|lpush|rpush|lpushx|rpushx|lpop|rpop|lset|linsert|ltrim|lrem|sadd|srem|spop|zadd|"
     "zrem|"
     "zincrby|zpopmin|zpopmax|zremrangebyscore|zremrangebyrank|pfadd|xadd|xdel|xtrim",
     0, false, true, false},
    {"mget|touch", 1, true, false, false},
    {"mset|msetnx", 2, false, true, false},
    {"del|unlink", 1, false, false, true},
    {"getdel", 0, true, false, true},
}};

// 1339518083.107412 [0 127.0.0.1:60866] "SET" "a" "v". Keys keep Redis's escapes, which are one to a byte.
class MonitorParser {
 public:
  void operator()(const Row& row, RecordSink& sink, Remarks& /*none*/) {
    std::string_view rest = row[0];
    if (is_word(rest, "ok")) return sink.add({.skip = reason::other_event});  // The answer to MONITOR.
    const std::string_view time = take_word(rest);
    const std::string_view database = take_word(rest);
    const std::size_t quote = rest.find('"');
    if (!database.starts_with('[') || !digits_value(database.substr(1)) || !split_arguments(rest, quote))
      refuse_field(row[0], "row", R"(like time [database client] "command" "key")");
    const Record common{.time_ns = time_field(time, second), .device = database.substr(1)};
    const auto commands = std::ranges::find_if(
        redis_commands, [&](const RedisCommands& some) { return is_one_of(arguments_[0], some.names); });
    if (commands == redis_commands.end()) return sink.add({.skip = reason::other_operation});
    if (arguments_.size() < 2) refuse_field(row[0], "row", "whole: it has no key");
    for (std::size_t i = 1; i < arguments_.size();
         i += commands->step != 0 ? commands->step : arguments_.size()) {
      Record record = common;
      // Redis's keys may be empty, or look like a spreadsheet's errors.
      const auto number = digits_value(arguments_[i]);
      if (number && std::to_string(*number) == arguments_[i]) {
        record.address = *number;
      } else {
        record.text_key = arguments_[i].empty() ? "\"\"" : arguments_[i];
      }
      record.write = commands->write;
      if (commands->read || commands->write) sink.add(record);
      record.write = record.deletes = true;
      if (commands->deletes) sink.add(record);
    }
  }

 private:
  bool split_arguments(std::string_view text, std::size_t quote) {
    arguments_.clear();
    while (quote != not_found && text[quote] == '"') {
      std::size_t end = quote + 1;
      while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
      if (end >= text.size()) return false;
      arguments_.push_back(text.substr(quote + 1, end - quote - 1));
      quote = text.find_first_not_of(" \t", end + 1);
    }
    return quote == not_found && !arguments_.empty();
  }

  std::vector<std::string_view> arguments_;
};

}  // namespace

std::vector<TextFormat> log_formats() {
  return {
      {.name = "access-log", .layout = timed_objects, .parse = one_record(parse_access), .whole_lines = true},
      {.name = "redis-monitor", .layout = {.times = true}, .parse = MonitorParser(), .whole_lines = true},
  };
}

}  // namespace arcsweep
