#include "tools/suite/suite_files.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "tools/batch/batch.hpp"
#include "tools/batch/fields.hpp"
#include "tools/suite/golden_companion.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;

constexpr const char* golden_role = "a golden file";

/// "a.new.wav", then "a.new-2.wav", and so on.
std::string numbered(fs::path path, int number) {
  const fs::path ending = path.extension();
  if (number > 1) (path.replace_extension() += fmt::format("-{}", number)) += ending;
  return path.string();
}

bool is_taken(const std::string& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

/// The list of a file's folder, and the line that the file has there, as `sha256sum` writes it.
struct Listing {
  explicit Listing(const fs::path& file)
      : path((file.parent_path() / ".tapegraph-failures").string()),
        line(hash_of_file(file.string()) + "  " + file.filename().string() + "\n") {
    if (platform::File list = platform::File::to_read(path); !list.error())
      text = list.read(0, list.size());
  }
  void save() const { text.empty() ? platform::remove_file(path.c_str()) : write_file(path, text); }

  std::string path;
  std::string line;
  std::string text;
};

}  // namespace

FileClaims claims_of(const std::vector<std::string>& suites, const std::vector<Case>& cases) {
  FileClaims claims;
  for (const std::string& suite : suites) claims.reads(suite, "a suite");
  for (const Case& test : cases) {
    claims.reads(test.render.patch)
        .reads(test.render.input.path, "an input")
        .reads(test.replay, "a replay");
    for (const SideFile& side : test.render.side_inputs) claims.reads(side.path, "an input");
  }
  for (const Case& test : cases) {
    if (!test.golden.empty())
      claims.reads(test.golden, golden_role)
          .reads(companion_path(test.golden), "a golden file's companion");
  }
  return claims;
}

SuiteFiles::SuiteFiles(const std::vector<std::string>& suites, const std::vector<Case>& cases,
                       const std::vector<std::string>& reports)
    : claims_(claims_of(suites, cases)) {
  for (const std::string& report : reports) claims_.writes(report);
}

void SuiteFiles::check_golden(const std::string& path) {
  const std::lock_guard lock(mutex_);
  claims_.writes(path, golden_role);
}

void SuiteFiles::clear(const std::string& path) {
  const std::lock_guard lock(mutex_);
  for (int number = 1; is_taken(numbered(path, number)); ++number) {
    const std::string file = numbered(path, number);
    Listing listing(file);
    if (listing.line.starts_with(' ') || listing.text.find(listing.line) == std::string::npos ||
        !claims_.role_at(file).empty())
      continue;
    platform::remove_file(file.c_str());
    replace_all(listing.text, listing.line, "");
    listing.save();
  }
}

std::string SuiteFiles::leave(const std::string& path,
                              const std::function<void(const std::string&)>& write) {
  const std::lock_guard lock(mutex_);
  int number = 1;
  while (is_taken(numbered(path, number))) ++number;
  std::string file = numbered(path, number);
  make_folder_of(file);
  write(file);
  Listing listing(file);
  listing.text += listing.line;
  listing.save();
  return file;
}

}  // namespace tapegraph::tools
