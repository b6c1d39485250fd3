#include "tests/support/sandbox.hpp"

#ifdef _WIN32
#include "tests/systems/wine.hpp"
#else
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>

#include "engine/platform/library.hpp"

namespace tapegraph::test {

namespace fs = std::filesystem;

namespace {

#ifdef _WIN32
// Under Wine, a path with no drive means the same to this program and to the shell of the machine
// beneath.
fs::path temporary_folder() { return "/tmp"; }

/// Wine hides a Unix link, so `fs::remove_all` would remove what that points at.
void remove_folder(const std::string& path) { run_beneath_wine({"/bin/rm", "-rf", "--", path}); }

Outcome run_bash(const std::string& script, const std::string& bin, const std::string& root) {
  const char* const start =
      R"(unset WINELOADERNOEXEC WINESERVERSOCKET; cd "$2/work" && bash -c "$0" "$1" </dev/null >../out 2>../err; exit $?)";
  return {run_beneath_wine({"/bin/bash", "-c", start, script, bin, root}), {}, {}, 0};
}
#else
fs::path temporary_folder() { return fs::temp_directory_path(); }

void remove_folder(const std::string& path) {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

Outcome run_bash(const std::string& script, const std::string& bin, const std::string& root) {
  const std::string out = root + "/out";
  const std::string err = root + "/err";
  const std::string folder = root + "/work";
  const pid_t child = fork();
  if (child == 0) {
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(creat(out.c_str(), 0600), STDOUT_FILENO);
    dup2(creat(err.c_str(), 0600), STDERR_FILENO);
    if (chdir(folder.c_str()) == 0)
      execlp("bash", "bash", "-c", script.c_str(), bin.c_str(), nullptr);
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  return {
      WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), {}, {}, usage.ru_maxrss};
}
#endif

}  // namespace

Sandbox::Sandbox() {
  do {
    root_ = (temporary_folder() / ("tapegraph-test-" + std::to_string(std::random_device()())))
                .generic_string();
  } while (!fs::create_directory(root_));
  folder_ = root_ + "/work";
  fs::create_directory(folder_);
}

Sandbox::~Sandbox() { remove_folder(root_); }

std::string Sandbox::write(const std::string& name, const std::string& bytes) const {
  fs::create_directories(fs::path(*this / name).parent_path());
  std::ofstream(fs::path(*this / name), std::ios::binary) << bytes;
  return *this / name;
}

std::string Sandbox::read(const std::string& name) const { return read_file(*this / name); }

std::vector<std::string> Sandbox::files() const {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder_))
    names.push_back(entry.path().filename().string());
  std::sort(names.begin(), names.end());
  return names;
}

Outcome Sandbox::shell(const std::string& line) const {
  Outcome outcome = run_bash("PATH=\"$0:$PATH\"\n" + line,
                             fs::path(TAPEGRAPH_COMMAND).parent_path().string(), root_);
  outcome.out = read_file(root_ + "/out");
  outcome.err = read_file(root_ + "/err");
  return outcome;
}

std::string module_file(const std::string& name) {
  return name + platform::SharedLibrary::module_ending;
}

bool is_beyond_this_system(const std::string& line) {
  const auto has = [&](const char* word) { return line.find(word) != std::string::npos; };
  const bool needs_unix = has("/dev/") || has("mkfifo") || has("ulimit") || has(">>");
  return needs_unix && fs::path::preferred_separator == '\\';
}

bool is_sanitised() {
#ifdef TAPEGRAPH_SANITIZE
  return true;
#else
  return false;
#endif
}

std::string read_file(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(fs::path(path), std::ios::binary).rdbuf();
  return bytes.str();
}

}  // namespace tapegraph::test
