#include "io/own_policy/compiler.hpp"

#include <cctype>
#include <cstdlib>
#include <fstream>
#include <initializer_list>
#include <stdexcept>
#include <string_view>

#include <arcsweep/errors.hpp>
#include <sys/utsname.h>

#include "core/base/text.hpp"
#include "io/atomic_file.hpp"
#include "io/digest.hpp"
#include "io/subprocess.hpp"

namespace arcsweep {
namespace {

using Words = std::vector<std::string>;

struct KitHeader {
  std::string_view name;
  std::string_view text;
};

const std::initializer_list<KitHeader> kit_headers{
#include "kit/headers.inc"
};

Words words_of(std::string_view line) {
  Words words;
  for (const std::string_view word : split(line, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

// Arithmetic must be as in the program's own policies: CMakeLists.txt says why.
Words policy_flags(PolicyBuild build) {
  const std::string common =
      "-std=c++20 -fPIC -fvisibility=hidden -fno-fast-math -ffp-contract=off -Wall -Werror=return-type ";
  if (build == PolicyBuild::fast) return words_of(common + "-O2 -DNDEBUG -fno-tree-slp-vectorize");
  return words_of(common +
                  "-g1 -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined,float-cast-overflow "
                  "-fno-sanitize=vptr -fno-sanitize-recover=all");
}

std::string chosen_compiler() {
  const char* chosen = std::getenv("CXX");
  return std::string(trim(chosen == nullptr ? "" : chosen));
}

// On a cluster the program's own compiler mostly came from a module, and the one in /usr/bin is too old.
std::vector<Words> compiler_candidates() {
  if (!chosen_compiler().empty()) return {words_of(chosen_compiler())};
  std::vector<Words> candidates{{"c++"}, {"g++"}, {"clang++"}};
  if (!std::string_view(ARCSWEEP_COMPILER).starts_with("/usr/bin/"))
    candidates.insert(candidates.begin(), Words{ARCSWEEP_COMPILER});
  return candidates;
}

Words joined(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

// From a rule for make, such as "x: a.cpp b\ c.hpp \<newline> d$$.hpp".
Words prerequisites(std::string_view rule) {
  Words names(1);
  for (std::size_t i = rule.find(':') + 1; i < rule.size(); ++i) {
    const std::string_view pair = rule.substr(i, 2);
    if (pair == "\\ " || pair == "\\#" || pair == "$$") {
      names.back() += rule[++i];
    } else if (pair == "\\\n" || std::isspace(static_cast<unsigned char>(rule[i])) != 0) {
      names.emplace_back();
    } else {
      names.back() += rule[i];
    }
  }
  std::erase(names, "");
  return names;
}

// A name that starts with a dash or an at sign would be read as an option.
std::string as_operand(const std::filesystem::path& path) {
  const std::string& name = path.native();
  return name.starts_with('-') || name.starts_with('@') ? "./" + name : name;
}

}  // namespace

void write_cached_text(const std::filesystem::path& path, std::string_view text) {
  std::error_code error;
  std::filesystem::create_directories(path.parent_path(), error);
  if (error) {
    throw InputError({path.parent_path().string()},
                     "cannot make a folder for compiled policies: " + error.message(),
                     "Set import_folder in the grid to a folder that you may write to.");
  }
  AtomicFile file(path);
  std::ofstream draft(file.draft());
  draft << text;
  draft.close();
  if (!draft) throw std::runtime_error("cannot write " + path.string());
  file.commit();
}

PolicyCompiler::PolicyCompiler(const std::filesystem::path& folder, PolicyBuild build)
    : build_(build), flags_(policy_flags(build)) {
  Digest recipe;
  for (const KitHeader& header : kit_headers) recipe.add(header.text);
  header_folder_ = folder / ("include-" + recipe.hex().substr(0, 16));
  for (const std::string& flag : flags_) recipe.add(flag);
  utsname system{};
  ::uname(&system);
  recipe.add(system.machine);
  recipe_ = recipe.hex();

  for (const Words& command : compiler_candidates()) {
    const auto version = run_program({.words = joined(command, {"--version"}), .environment = {"LC_ALL=C"}});
    if (!version || version->status != 0) continue;
    Digest identity;
    for (const std::string& word : command) identity.add(word);
    identity.add(version->output);
    identity_ = identity.hex();
    is_clang_ = version->output.find("clang") != std::string::npos;
    command_ = command;
    break;
  }
}

std::string PolicyCompiler::run(const std::filesystem::path& source, const Words& words) const {
  if (!found()) {
    const std::string chosen = chosen_compiler();
    throw InputError({source.string()},
                     "there is no C++ compiler to compile this policy: " +
                         (chosen.empty() ? "none of c++, g++ and clang++ is in PATH"
                                         : "CXX is " + in_quotes(chosen) + ", which does not run"),
                     "Install g++ or clang, or load the module of one, or set CXX to one that knows C++20.");
  }
  for (const KitHeader& header : kit_headers) {
    if (!exists(header_folder_ / header.name)) write_cached_text(header_folder_ / header.name, header.text);
  }
  const auto answer = run_program(
      {joined(joined(command_, flags_), joined({"-I", header_folder_.string(), "-x", "c++"}, words))});
  if (answer && answer->status == 0) return std::string(trim(answer->output));
  throw InputError(
      {source.string()},
      command_.front() + " cannot compile this policy:\n" +
          std::string(answer ? trim(answer->output) : "it does not run"),
      "Mend the file. If the compiler is older than GCC 11 or Clang 14, set CXX to a newer one.");
}

std::vector<std::string> PolicyCompiler::includes(const std::filesystem::path& source) const {
  const std::filesystem::path whole = absolute(source);
  const std::string folder = (whole.parent_path() / "").string();
  Words names = prerequisites(run(source, {"-w", "-MM", "-MT", "x", whole.string()}));
  std::erase_if(names, [&](const std::string& name) {
    return name == whole.native() || name.starts_with(header_folder_.native());
  });
  for (std::string& name : names)
    name = name.starts_with(folder) ? name.substr(folder.size()) : std::filesystem::absolute(name).string();
  return names;
}

std::string PolicyCompiler::compile(const std::filesystem::path& source,
                                    const std::filesystem::path& library) const {
  // What is declared and never defined is then the linker's error, with the place that needs it.
  Words words{as_operand(source), "-shared", "-Wl,-z,defs", "-o", library.string()};
  if (build_ == PolicyBuild::fast && found() && !is_clang_) {
    // As for the program's own policies, if this compiler and its assembler know them.
    for (const char* flag : {"-fira-region=one", "-Wa,-mbranches-within-32B-boundaries"}) {
      const auto trial = run_program(
          {joined(command_, {flag, "-Werror", "-c", "-x", "c++", "/dev/null", "-o", library.string()})});
      if (trial && trial->status == 0) words.emplace_back(flag);
    }
  }
  if (build_ == PolicyBuild::sanitized && is_clang_) {
    // Clang keeps its sanitizers' runtime where the loader does not look.
    const auto folder = run_program({joined(command_, {"-print-runtime-dir"})});
    words =
        joined(words, {"-shared-libasan", "-Wl,-rpath," + std::string(folder ? trim(folder->output) : "")});
  }
  return run(source, words);
}

}  // namespace arcsweep
