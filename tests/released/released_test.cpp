// Holds today's build to the releases. README.md lists what is frozen here.
#include <sstream>

#include "tests/support/installed.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

constexpr const char* first_release = ".";
constexpr const char* second_release = "b1d992d";

/// An installation of today's build, in a copy of one release's folder.
struct Released : Installed {
  explicit Released(const std::string& release = first_release) {
    succeeds("here='" TAPEGRAPH_SOURCE
             "/tests/released'; cp -r \"$here\"/{interface.sh,input.flac} . && cp -r \"$here\"/" +
             release + "/* .");
    environment += "source interface.sh\n";
    if (release == second_release) succeeds("make_inputs");
  }

  void succeeds(const std::string& line) const {
    const Outcome outcome = shell("set -eo pipefail\n" + line);
    INFO(line << '\n' << outcome.out << outcome.err);
    REQUIRE(outcome.code == 0);
  }

  void build_module(const std::string& headers) const {
    succeeds("c++ -std=c++20 -shared -fPIC -fvisibility=hidden module.cpp -I" + headers + " -o " +
             module_file("module"));
  }

  /// The lines of a frozen list that `command` no longer prints.
  [[nodiscard]] std::string lost_from(const std::string& list, const std::string& command) const {
    REQUIRE_FALSE(read(list).empty());
    return shell("comm -23 <(sort " + list + ") <(" + command + " | sort)").out;
  }
};

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// Finds what a document has lost. It may have gained anything.
class JsonDifference {
 public:
  JsonDifference(const Json& old, const Json& now, bool values) : values_(values) {
    compare(old, now, "", "");
  }

  std::vector<std::string> losses;

 private:
  void compare(const Json& old, const Json& now, const std::string& key, const std::string& path) {
    if (old.is_number() ? !now.is_number() : old.type() != now.type()) {
      losses.push_back(path + " is " + now.type_name() + ", and was " + old.type_name());
    } else if (old.is_object()) {
      for (const auto& item : old.items()) {
        const std::string inner = std::string(path).append(".").append(item.key());
        now.contains(item.key()) ? compare(item.value(), now[item.key()], item.key(), inner)
                                 : losses.push_back(inner + " is gone");
      }
    } else if (old.is_array()) {
      compare_lists(old, now, key, path);
    } else if (values_ && !keeps(old, now, key)) {
      losses.push_back(path + " is " + now.dump() + ", and was " + old.dump());
    }
  }

  /// Items that have a name are found by it, and others by their place.
  void compare_lists(const Json& old, const Json& now, const std::string& key,
                     const std::string& path) {
    const auto name_of = [&](const Json& item) {
      for (const char* name : {"name", "id", "type", "clause"}) {
        if (item.contains(name)) return item[name];
      }
      return key == "presets" ? item : Json();
    };
    for (std::size_t i = 0; i < old.size(); ++i) {
      const Json name = values_ ? name_of(old[i]) : Json();
      const auto same = [&](const Json& item) { return name_of(item) == name; };
      const auto at =
          name.is_null()
              ? i
              : static_cast<std::size_t>(std::find_if(now.begin(), now.end(), same) - now.begin());
      const std::string inner = path + "[" + (name.is_null() ? Json(i) : name).dump() + "]";
      if (at < now.size()) compare(old[i], now[at], key, inner);
      if (at >= now.size() && (values_ || i == 0)) losses.push_back(inner + " is gone");
      if (!values_) return;  // one item shows the keys of all
    }
  }

  static bool keeps(const Json& old, const Json& now, const std::string& key) {
    for (const char* free : {"help", "description", "title", "message", "file", "from", "trials"}) {
      if (key == free) return true;
    }
    return key == "min" ? now <= old : key == "max" ? now >= old : now == old;
  }

  bool values_;
};

}  // namespace

TEST_CASE("released: each machine and preset keeps its sound", "[plain]") {
  Released(GENERATE(first_release, second_release)).succeeds("tapegraph test sound.yaml");
}

TEST_CASE("released: a module keeps its sound, with the old headers and with today's", "[plain]") {
  const Released box(GENERATE(first_release, second_release));
  box.build_module(GENERATE("include", "prefix/include"));
  box.succeeds(R"(tapegraph render module.yaml input.flac out.wav --format float --modules .
    tapegraph diff out.wav golden/module.flac --tolerance -120dB)");
}

TEST_CASE("released: a program keeps its sound, with the old headers and with today's", "[plain]") {
  const Released box(GENERATE(first_release, second_release));
  box.succeeds(
      "c++ -std=c++20 program.cpp -o program -Lprefix/lib -ltapegraph -Wl,-rpath,prefix/lib -I" +
      std::string(GENERATE("include", "prefix/include")) + R"(
    as_floats input.flac | $EMULATOR ./program 2> told | sox -t f32 -r 44100 -c 1 - out.wav
    diff told program.txt
    tapegraph diff out.wav golden/program.flac --tolerance -90dB)");
}

TEST_CASE("released: each command keeps its exit codes, JSON keys and defaults", "[plain]") {
  const Released box(GENERATE(first_release, second_release));
  box.build_module("include");
  for (const std::string& line : lines_of(box.read("commands.txt"))) {
    if (line.starts_with('#')) continue;
    std::istringstream words(line);
    std::string name;
    std::string held;
    std::string command;
    int code = 0;
    std::getline(words >> name >> held >> code, command);
    const Outcome outcome = box.shell(command + " --json");
    CAPTURE(command, outcome.err);
    CHECK(outcome.code == code);
    const Json frozen = Json::parse(box.read("json/" + name + ".json"));
    CHECK_THAT(JsonDifference(frozen, Json::parse(outcome.out), held == "values").losses,
               Equals(Settings{}));
  }
}

TEST_CASE("released: no flag, port, latency or installed file is lost", "[plain]") {
  const Released box(GENERATE(first_release, second_release));
  const std::string machines = " $(basename -s .yaml graphs/*.yaml)";
  const std::string plugins = " $(cut -d: -f3 ports.txt | uniq)";
  const auto none = Equals("");
  CHECK_THAT(box.lost_from("flags.txt", "list_flags $(sed -n 's/ .*//p' flags.txt | uniq)"), none);
  CHECK_THAT(box.lost_from("ports.txt", "list_ports" + plugins), none);
  CHECK_THAT(box.lost_from("latencies.txt", "list_latencies" + machines), none);
  CHECK_THAT(box.lost_from("paths.txt", "list_paths prefix"), none);
}

TEST_CASE("released: an exported bundle plays with today's binary, and can be replaced",
          "[plain]") {
  const Released box(second_release);
  box.succeeds(R"(cp prefix/lib/tapegraph/lv2-plugin.so deck.lv2/tapegraph.so
    mv deck.lv2 prefix/lib/lv2
    latency=$(tapegraph check deck.yaml --preset prefix/lib/lv2/deck.lv2/preset.yaml --rate 44100 |
      grep -oP 'latency \K[0-9]+')
    sox mono.flac -e float in.wav pad 0 "$latency"s
    lv2apply -i in.wav -o late.wav urn:tapegraph:deck:mono
    sox late.wav out.wav trim "$latency"s
    tapegraph diff out.wav golden/deck.flac --tolerance -90dB
    tapegraph export deck.yaml -o prefix/lib/lv2/deck.lv2)");
}

TEST_CASE("released: a job list runs, and its log is kept and added to", "[plain]") {
  const Released box;
  const std::vector<std::string> old = lines_of(box.read("jobs.jsonl"));
  box.succeeds("tapegraph batch jobs.yaml --jobs 1");
  const std::vector<std::string> now = lines_of(box.read("jobs.jsonl"));
  REQUIRE(now.size() == 2 * old.size());
  CHECK(std::equal(old.begin(), old.end(), now.begin()));
  for (const std::string& line : old) {
    Json frozen = Json::parse(line);
    const auto again = std::find_if(now.rbegin(), now.rend(), [&](const std::string& other) {
      return Json::parse(other)["output"] == frozen["output"];
    });
    CHECK_THAT(JsonDifference(frozen, Json::parse(*again), false).losses, Equals(Settings{}));
    frozen.erase("sha256");  // the last bit of a sample depends on the instruction set
    frozen.erase("key");
    CHECK_THAT(JsonDifference(frozen, Json::parse(*again), true).losses, Equals(Settings{}));
  }
}

TEST_CASE("released: the comparison finds a lost key, a changed default and a moved choice") {
  const Json old = Json::parse(R"({"params": [{"name": "a", "max": 1, "choices": ["x", "y"]}]})");
  const auto losses = [&](const std::string& params) {
    return JsonDifference(old, {{"params", Json::parse(params)}}, true).losses.size();
  };
  CHECK(losses(R"([{"name": "b"}, {"name": "a", "max": 2, "choices": ["x", "y", "z"]}])") == 0);
  CHECK(losses(R"([{"name": "a", "choices": ["x", "y"]}])") == 1);
  CHECK(losses(R"([{"name": "a", "max": 0, "choices": ["x", "y"]}])") == 1);
  CHECK(losses(R"([{"name": "a", "max": 1, "choices": ["y", "x"]}])") == 2);
}

}  // namespace tapegraph::test
