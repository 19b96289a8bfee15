#include "sweep/grid/document.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "core/base/text.hpp"
#include "sweep/grid/grid_text.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t deepest_nesting = 32;

[[noreturn]] void refuse_nesting(const Location& where) {
  throw InputError(where, fmt::format("tables and lists are nested more than {} deep", deepest_nesting),
                   "No grid needs that; check the brackets and the dots in keys.");
}

// toml++ limits the nesting of brackets, but recurses once for each dot in a key.
void check_dotted_keys(std::string_view text, const std::string& file) {
  std::uint64_t line = 1;
  std::size_t dots = 0;
  char quote = 0;  // What ends the string or the comment that this is in.
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '\n') {
      ++line;
      dots = 0;
      quote = 0;
    } else if (quote != 0) {
      if (letter == '\\' && quote == '"') ++i;
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'' || letter == '#') {
      quote = letter == '#' ? '\n' : letter;
    } else if (letter == ',' || letter == '=') {
      dots = 0;
    } else if (letter == '.' && ++dots > deepest_nesting) {
      refuse_nesting({file, line});
    }
  }
}

std::string scalar_text(const toml::node& value) {
  if (const auto* text = value.as_string()) return text->get();
  if (const auto* integer = value.as_integer()) return std::to_string(integer->get());
  if (const auto* real = value.as_floating_point()) {
    const std::string text = fmt::to_string(real->get());
    // 1.0 may mean a share, and must not pass for 1; 1e6 can only mean a million.
    const bool looks_whole = text.find_first_not_of("-0123456789") == std::string::npos;
    return looks_whole && real->get() < 1000 ? text + ".0" : text;
  }
  std::ostringstream text;
  text << toml::node_view(value);
  return text.str();
}

Node to_node(const toml::node& value, std::string_view name, const std::string& file, std::size_t depth) {
  Node node{.name = std::string(name), .where = {file, value.source().begin.line}};
  if (depth > deepest_nesting) refuse_nesting(node.where);
  if (const auto* list = value.as_array()) {
    node.shape = Node::Shape::list;
    for (const toml::node& item : *list) node.items.push_back(to_node(item, name, file, depth + 1));
  } else if (const auto* table = value.as_table()) {
    node.shape = Node::Shape::table;
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [key, item] : *table) entries.emplace_back(&key, &item);
    std::ranges::sort(entries, {}, [](const auto& entry) {
      return std::pair(entry.first->source().begin.line, entry.first->source().begin.column);
    });
    for (const auto& [key, item] : entries) node.items.push_back(to_node(*item, key->str(), file, depth + 1));
  } else {
    node.text = scalar_text(value);
  }
  if (node.text.find(undecodable) != std::string::npos)
    node.refuse("this text is in neither UTF-8 nor UTF-16", "Save the grid as UTF-8.");
  if (std::ranges::any_of(node.text,
                          [](char letter) { return letter >= 0 && letter < ' ' && letter != '\t'; })) {
    node.refuse(in_quotes(node.text) + " holds a control character",
                "In double quotes a backslash starts an escape; write paths with forward slashes.");
  }
  return node;
}

std::string syntax_remedy(std::string_view line, std::string_view fault) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  const std::string shown = "The line is: " + std::string(trim(line.substr(0, 100))) + "\n  ";
  if (has("“") || has("”") || has("‘")) return shown + "Replace the curly quotes with straight ones.";
  if (has("\u00a0"))
    return shown + "Replace its no-break spaces, which come from web pages, with plain ones.";
  if (has("\\"))
    return shown + "In double quotes a backslash starts an escape; write paths with forward slashes.";
  if (fault.find("redefine") != std::string_view::npos)
    return shown +
           "Give each key once, with a list for several values; blocks take double brackets: [[policy]].";
  return shown +
         R"(A grid is TOML: key = value, with all but plain numbers in quotes, as in ["c/2", "5%", 1000].)";
}

}  // namespace

const Node* Node::find(std::string_view key) const {
  const auto found = std::ranges::find(items, key, &Node::name);
  return found == items.end() ? nullptr : &*found;
}

void Node::refuse(const std::string& cause, const std::string& remedy) const {
  throw InputError(where, name + ": " + cause, remedy);
}

const std::string& Node::scalar(std::string_view example) const {
  if (shape == Shape::scalar && !trim(text).empty()) return text;
  refuse(shape == Shape::scalar ? "it is empty" : "it takes a single value",
         fmt::format("Write {} = {}.", name, example));
}

void Node::allow_keys(std::span<const std::string_view> valid) const {
  for (const Node& item : items) {
    if (std::ranges::find(valid, item.name) != valid.end()) continue;
    throw InputError(item.where, "unknown key " + in_quotes(item.name), suggest(item.name, valid));
  }
}

Option Node::as_option() const {
  Option option{.name = name, .text = text, .where = where};
  for (const Node& item : items) {
    option.items.push_back(item.as_option());
    if (shape == Shape::list) option.items.back().name.clear();
  }
  return option;
}

Node parse_document(std::string_view text, const std::string& file) {
  check_dotted_keys(text, file);
  try {
    return to_node(toml::parse(text), "", file, 0);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    for (std::size_t passed = 1; passed < line; ++passed) text.remove_prefix(text.find('\n') + 1);
    throw InputError({file, line}, std::string(error.description()),
                     syntax_remedy(text.substr(0, text.find('\n')), error.description()));
  }
}

}  // namespace arcsweep
