#include "io/formats/roles.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "io/formats/read.hpp"
#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view sector_names = "lba|lbn|sector|startsector|block|blockno|blocknumber";

struct LikelyNames {
  std::string_view role;
  std::string_view names;
  bool for_blocks = true;
  bool for_objects = true;
};

constexpr std::array<LikelyNames, 9> likely_names{{
    {"offset", sector_names},
    {"offset", "offset|byteoffset|fileoffset|address|addr"},
    {"key", "key|object|id|objid|objectid|cachekey|url|uri|path|item|page|pageid", false},
    {"length", "length|size|len|bytes|sectors|iosize", true, false},
    {"size", "size|length|bytes|objsize|objectsize|valuesize|responsesize|sizebytes", false},
    {"op", "op|operation|opcode|optype|opname|iotype|rw|readwrite|cmd|command|method|write|iswrite"},
    {"count", "count|opcount|repeat|repeats|repetitions|requests|numrequests"},
    {"time", "time|timestamp|ts|times|timems|timeus|timens|optime|starttime|date|datetime"},
    {"device",
     "device|deviceid|dev|disk|diskid|disknumber|volume|volumeid|lun|asu|file|filename|blockid|object", true,
     false},
}};

}  // namespace

bool roles_are_complete(const ColumnNames& names) {
  const std::size_t lengths = names.count("length") + names.count("size");
  if (names.contains("key")) return !names.contains("offset") && lengths <= 1;
  return names.contains("offset") && lengths == 1;
}

std::vector<std::size_t> columns_named(const Header& header, std::string_view name) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  const std::string plain = plain_name(name);
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (header[i] == name) exact.push_back(i);
    if (plain_name(header[i]) == plain) alike.push_back(i);
  }
  return exact.empty() ? alike : exact;
}

ColumnNames roles_in(const Header& header) {
  ColumnNames names;
  const auto add = [&](std::string_view role, std::string_view name) {
    if (!columns_named(header, name).empty()) names.emplace(role, name);
  };
  for (const std::string_view role : column_roles) add(role, role);
  add("count", "op_count");
  // A row of data may well have these words.
  if (!names.contains("offset") && std::ranges::none_of(header, is_number)) {
    add("key", "object");
    add("key", "id");
  }
  return roles_are_complete(names) ? names : ColumnNames{};
}

bool has_only_roles(const Header& header) {
  const ColumnNames names = roles_in(header);
  return header.size() > 1 && names.size() == header.size() &&
         std::ranges::all_of(names, [](const auto& named) { return named.first == named.second; });
}

ColumnNames likely_roles(const Header& header, const ColumnNames& taken, const Shape& shape) {
  ColumnNames all = taken;
  ColumnNames likely;
  const auto add = [&](std::string_view role, std::size_t column) {
    const bool used = std::ranges::any_of(all, [&](const auto& named) {
      return plain_name(named.second) == plain_name(header[column]) ||
             named.second == std::to_string(column + 1);
    });
    if (!used && all.emplace(role, header[column]).second) likely.emplace(role, header[column]);
  };
  for (const LikelyNames& entry : likely_names) {
    const bool blocks = all.contains("offset");
    const bool sized = all.contains("size") || all.contains("length");
    if (!(blocks ? entry.for_blocks : entry.for_objects) || (sized && is_one_of(entry.role, "size|length")))
      continue;
    for (std::size_t i = 0; i < header.size(); ++i) {
      if (is_one_of(plain_name(header[i]), entry.names)) add(entry.role, i);
    }
  }
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (shape.holds_operations(i) && !header[i].empty()) add("op", i);
  }
  return likely;
}

bool names_sectors(std::string_view name) { return is_one_of(plain_name(name), sector_names); }

std::string spelled_columns(const ColumnNames& names) {
  std::string text;
  // Names match without their punctuation, so nothing is left that a shell would read.
  for (const auto& [role, name] : names) {
    const bool safe = std::ranges::all_of(
        name, [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; });
    text.append(text.empty() ? "" : ",").append(role).append("=").append(safe ? name : plain_name(name));
  }
  return text;
}

}  // namespace arcsweep
