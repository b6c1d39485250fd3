// A Windows program for Wine, which runs the program of the same name on the machine beneath. It
// stands in for ffmpeg.exe and its like, which Debian does not have.
#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "engine/platform/file.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "tests/systems/wine.hpp"

int main(int argc, char** argv) try {
  namespace platform = tapegraph::platform;
  std::vector<std::string> words = platform::start_program(argc, argv);
  words[0] = std::filesystem::path(words[0]).stem().string();
  const bool has_input = platform::File::to_read("-").kind() == platform::File::Kind::plain;
  words.insert(words.begin(), has_input ? platform::standard_input_path() : "/dev/null");
  for (std::string& word : words) {
    const std::size_t colon = word.find(":\\");
    if (colon == std::string::npos) continue;
    word.replace(colon - 1, 1,
                 platform::variable("WINEPREFIX") + "/dosdevices/" +
                     tapegraph::lower(word.substr(colon - 1, 1)));
    std::ranges::replace(word, '\\', '/');
  }
  // Wine gives a program with no console none of its parent's streams.
  const std::string said = "/tmp/tapegraph-relay-" + std::to_string(platform::process_id());
  words.insert(words.begin(), {"/bin/bash", "-c", R"("${@:2}" <"$1" >"$0.1" 2>"$0.2")", said});
  const int code = tapegraph::test::run_beneath_wine(words);
  for (const auto& [path, stream] : {std::pair{said + ".1", stdout}, {said + ".2", stderr}}) {
    platform::File file = platform::File::to_read(path);
    platform::remove_file(path.c_str());
    const std::string bytes = file.read(0, file.size());
    std::fwrite(bytes.data(), 1, bytes.size(), stream);
  }
  return code;
} catch (...) {
  return 1;
}
