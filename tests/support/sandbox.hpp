// A temporary folder, and programs run in it.
#pragma once

#include <string>
#include <vector>

namespace tapegraph::test {

struct Outcome {
  int code = -1;  // or 128 plus the signal
  std::string out;
  std::string err;
  long peak_kilobytes = 0;
};

class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  [[nodiscard]] std::string operator/(const std::string& name) const {
    return folder_ + "/" + name;
  }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  /// Sorted, with hidden files.
  [[nodiscard]] std::vector<std::string> files() const;

  /// Runs a shell line in the folder, with the built `tapegraph` first on the path.
  Outcome shell(const std::string& line) const;
  /// With a second of processor time and 2 GiB of memory, but for the sanitisers, which need more.
  Outcome capped(const std::string& line) const;

 private:
  std::string root_;
  std::string folder_;
};

/// Goes before a command that is built with it: it cannot run with the wider address randomisation
/// of newer kernels.
constexpr const char* under_thread_sanitiser =
    "$(setarch -R true 2> /dev/null && echo setarch -R) ";

/// "a.so", or "a.dll".
std::string module_file(const std::string& name);

/// On Windows, whether a shell line gives the command a Unix device, named pipe, limit or file to
/// append to. A table of lines leaves such a row out.
bool is_beyond_this_system(const std::string& line);

/// Whether this run of the tests, and the command that they call, have the sanitisers.
bool is_sanitised();

std::string read_file(const std::string& path);

inline Outcome Sandbox::capped(const std::string& line) const {
  const std::string caps = "ulimit -t 1 -v 2097152; ";
  return shell((is_sanitised() || is_beyond_this_system(caps) ? "" : caps) + line);
}

}  // namespace tapegraph::test
