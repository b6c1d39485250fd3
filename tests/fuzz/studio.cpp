// The studio's answers, without its server. Its files lie in a folder of its own.
#include "tools/studio/studio.hpp"

#include <filesystem>
#include <stdexcept>

#include "engine/platform/library.hpp"
#include "hosts/pending_file.hpp"
#include "nodes/builtin.hpp"
#include "tests/fuzz/readers.hpp"

namespace tapegraph::fuzz {

void read_request(std::string_view bytes) {
  namespace fs = std::filesystem;
  static const fs::path folder = fs::absolute("workspace");
  fs::create_directories(folder);
  for (const fs::directory_entry& left : fs::directory_iterator(folder)) fs::remove_all(left);
  write_file(
      (folder / "a.yaml").string(),
      "tapegraph: 1\nparams: {x: 1}\nnodes: {g: {type: gain, scale: $x}}\nconnect: in -> g -> out");
  write_file((folder / "suite.yaml").string(),
             "tapegraph: 1\ncases:\n  - {name: a, graph: a.yaml, expect: {gain: {min: -1 dB, max: "
             "1 dB}}}\nfree: [x]");

  static const Registry types = builtin_nodes();
  static const Installation installation = Installation::around(platform::own_program());
  static tools::studio::Studio studio(
      {.patch = {installation.sources(types, {}), (folder / "a.yaml").string()},
       .installation = installation});

  const std::string name(bytes.substr(0, bytes.find('\n')));
  const tools::studio::Route route = studio.route(name);
  if (!route.answer || name == "make") return;  // which takes seconds, and reads only a design
  const tools::studio::Reply reply =
      route.answer("a.wav", std::string(bytes.substr(std::min(name.size() + 1, bytes.size()))));
  if (reply.status != 200 && reply.body.empty()) throw std::logic_error("a refusal has a message");
  if (reply.type == "application/json" && !tools::Json::accept(reply.body))
    throw std::logic_error("an answer is JSON");
}

}  // namespace tapegraph::fuzz
