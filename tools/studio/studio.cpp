#include "tools/studio/studio.hpp"

#include <future>

#include "engine/cancellation.hpp"
#include "engine/platform/file.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "tools/studio/bench.hpp"
#include "tools/studio/inspection.hpp"
#include "tools/studio/outputs.hpp"
#include "tools/studio/suites.hpp"

namespace tapegraph::tools::studio {

namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_request_bytes = std::size_t{8} << 20;
constexpr std::size_t most_upload_bytes = std::size_t{256} << 20;

/// The graph's own, unless that is shipped.
std::string folder_of(const Patch& patch) {
  if (patch.graph.empty()) return ".";
  const std::string path = patch.sources.resolve(patch.graph, {});
  if (path.empty()) compile_or_throw(patch, {});  // which says what is missing
  return patch.sources.is_shipped(path) ? "." : fs::canonical(path).parent_path().string();
}

Reply file_reply(const std::string& path, const std::string& type) {
  platform::File file = platform::File::to_read(path);
  if (file.error()) throw FileError("cannot read " + quote(path) + ": " + file.error().message());
  return {file.read(0, file.size()), type};
}

}  // namespace

Studio::Studio(const StudioJob& job)
    : job_(job),
      workspace_(job.patch.sources, folder_of(job.patch)),
      sound_(workspace_, job.device) {
  Json start{{"graph", ""}, {"preset", ""}, {"settings", Json::array()}};
  const auto name_of = [&](const std::string& given, const std::string& subfolder) {
    std::string name = workspace_.name_of(job.patch.sources.resolve(given, {}, subfolder));
    if (name.empty())
      throw UsageError(
          "the studio opens only YAML files that are shipped or lie in the graph's folder, and "
          "not " +
          quote(given));
    return name;
  };
  if (!job.patch.graph.empty()) start["graph"] = name_of(job.patch.graph, {});
  if (!job.patch.preset.empty())
    start["preset"] =
        name_of(job.patch.preset, "presets/" + fs::path(job.patch.graph).stem().string());
  for (const Setting& setting : job.patch.settings)
    start["settings"].push_back(Json::array({setting.name, setting.value}));
  for (const auto& [name, number] :
       {std::pair{"seed", job.patch.seed}, {"track", job.patch.track}}) {
    if (number != 0) start["settings"].push_back(Json::array({name, std::to_string(number)}));
  }
  set_clip(job.file.empty() ? Clip::made(Clip::built_in()[0])
                            : Clip::read(fs::absolute(job.file).string()));

  file_reply(job.installation.studio_folder() + "/index.html",
             {});  // so that a missing page shows now
  for (const auto& [name, type] : {std::pair{"", "text/html"},
                                   {"studio.css", "text/css"},
                                   {"main.js", "text/javascript"},
                                   {"feeder.js", "text/javascript"},
                                   {"speaker.js", "text/javascript"}}) {
    const std::string path =
        job.installation.studio_folder() + "/" + (*name != 0 ? name : "index.html");
    add(name, 0, [path, whole_type = type + std::string("; charset=utf-8")](auto&&...) {
      return file_reply(path, whole_type);
    });
  }
  add_json("start", [this, start](const Json&) {
    return Json{{"design", start},
                {"folder", workspace_.folder().string()},
                {"catalogue", catalogue(workspace_.sources())},
                {"sounds", Clip::built_in()},
                {"clip", clip()->describe()},
                {"device", sound_.device_name()}};
  });
  add_file_routes();
  add_sound_routes();
  add_work_routes();
}

Route Studio::route(const std::string& name) {
  return routes_.contains(name) ? routes_.at(name) : Route();
}

void Studio::add(const std::string& name, std::size_t most_bytes,
                 const std::function<Reply(const std::string&, const std::string&)>& answer) {
  routes_[name] = {most_bytes,
                   [this, answer](const std::string& rest, const std::string& body) -> Reply {
                     try {
                       const platform::NoPrograms no_programs;
                       const Cancellation cancellation([this] { return closed_.load(); });
                       return answer(rest, body);
                     } catch (const Cancelled&) {
                       return {"null"};
                     } catch (const std::exception& failure) {
                       return {failure.what(), "text/plain; charset=utf-8", 400};
                     }
                   }};
}

void Studio::add_json(const std::string& name, const Work& work) {
  add(name, most_request_bytes, [work](const std::string&, const std::string& body) {
    return Reply{dump(work(parse_shallow(body)), -1)};
  });
}

void Studio::add_slow(const std::string& name, const Work& work) {
  add_json(name, [this, name, work](const Json& request) {
    const auto stale = std::make_shared<std::atomic<bool>>(false);
    {
      const std::lock_guard lock(mutex_);
      std::erase_if(stale_, [](const auto& each) { return each.second.use_count() == 1; });
      if (const auto last =
              std::exchange(stale_[name + request.at("tab").get<std::string>()], stale))
        *last = true;
    }
    return std::async(std::launch::async,
                      [&] {
                        platform::lower_thread_priority();
                        const platform::NoPrograms no_programs;
                        const Cancellation cancellation([&] { return closed_ || *stale; });
                        return work(request);
                      })
        .get();
  });
}

void Studio::add_file_routes() {
  add_json("list", [this](const Json&) { return workspace_.list(); });
  add_json("open", [this](const Json& request) { return workspace_.open(request.at("name")); });
  add_json("watch", [this](const Json& request) {
    platform::release_free_memory();  // a page asks this once a second
    Json files = Json::object();
    for (const std::string name : request.at("names")) {
      const Json draft = workspace_.draft_of(name);
      files[name] = {{"version", workspace_.version_of(name)},
                     {"draftBy", draft.is_null() ? "" : draft["tab"]}};
    }
    return files;
  });
  add_json("draft", [this](const Json& request) {
    workspace_.keep_draft(request.at("name"), request.at("draft"));
    return Json::object();
  });
  add_json("save", [this](const Json& request) {
    const bool saved =
        workspace_.save(request.at("name"), request.at("text"), request.at("version"));
    return Json{{"saved", saved}, {"version", workspace_.version_of(request["name"])}};
  });
  add_json("create", [this](const Json& request) {
    const char* ending = request.at("isPreset") ? ".preset.yaml" : ".yaml";
    return Json{{"name", workspace_.create(request.at("stem"), ending, request.at("text"))}};
  });
}

std::shared_ptr<const Clip> Studio::clip() {
  const std::lock_guard lock(mutex_);
  return clip_;
}

Json Studio::set_clip(Clip next) {
  const std::lock_guard lock(mutex_);
  clip_ = std::make_shared<Clip>(std::move(next));
  return clip_->describe();
}

void Studio::add_sound_routes() {
  add_json("clip",
           [this](const Json& request) { return set_clip(Clip::made(request.at("name"))); });
  add("upload", most_upload_bytes, [this](const std::string& name, const std::string& bytes) {
    return Reply{dump(set_clip(Clip::uploaded(name, bytes, workspace_.free_path("upload", ""))))};
  });
  add_json("play", [this](const Json& request) {
    const std::shared_ptr<const Clip> played = clip();
    sound_.follow(request, played);
    return Json{{"rate", sound_.rate_for(*played)}};
  });
  add_json("stop", [this](const Json& request) {
    sound_.stop(request.at("tab"));
    return Json::object();
  });
  add("pull", most_request_bytes, [this](const std::string&, const std::string& body) {
    constexpr double most_frames = 1 << 16;
    const Json request = parse_shallow(body);
    const auto frames =
        static_cast<std::size_t>(std::clamp(request.at("frames").get<double>(), 1.0, most_frames));
    return Reply{sound_.pull(request.at("tab"), frames), "application/octet-stream"};
  });
  add_json("read", [this](const Json& request) {
    std::vector<std::string> wires = request.at("wires");
    wires.resize(std::min<std::size_t>(wires.size(), 2));
    return sound_.read(request.at("tab"), wires);
  });
}

void Studio::add_work_routes() {
  add_json("check", [this](const Json& request) {
    return inspect(workspace_.patch_of(request.at("design")), sound_.rate_for(*clip()), workspace_);
  });
  add_slow("bench", [this](const Json& request) {
    return take_reading(request.at("kind"), workspace_.patch_of(request.at("design")),
                        sound_.rate_for(*clip()));
  });
  add_slow("compare", [this](const Json& request) {
    constexpr double longest = 4;  // seconds, from the start of the loop
    const std::shared_ptr<const Clip> played = clip();
    const Audio& whole = played->audio;
    const double from = request.at("loop").at(0);
    const Audio part = whole.excerpt(
        {from, std::clamp(request["loop"].at(1).get<double>(), from, from + longest)});
    return compare_pair(workspace_.patch_of(request.at("a")), workspace_.patch_of(request.at("b")),
                        part.seconds() > 0.05 ? part : whole.excerpt({0, longest}),
                        workspace_.folder().string());
  });
  add_json("bounds", [this](const Json& request) {
    return bounds_on_bench(workspace_.path_of(request.at("suite")),
                           workspace_.patch_of(request.at("design")));
  });
  add_slow("tune", [this](const Json& request) {
    return tune_to(workspace_.path_of(request.at("suite")),
                   workspace_.patch_of(request.at("design")), request.at("given"));
  });
  add_slow("make", [this](const Json& request) {
    const Made made = make_output(request.at("kind"), workspace_.patch_of(request.at("design")),
                                  *clip(), workspace_, job_.installation);
    const std::string name = fs::path(made.path).filename().string();
    const std::lock_guard lock(mutex_);
    made_.insert(name);
    return Json{{"name", name},
                {"isFile", fs::is_regular_file(made.path)},
                {"command", made.command},
                {"diagnostics", json_of(made.diagnostics)}};
  });
  add("made", 0, [this](const std::string& name, const std::string&) {
    const fs::path path = workspace_.folder() / name;
    if (const std::lock_guard lock(mutex_);
        !made_.contains(name) || !fs::is_regular_file(fs::symlink_status(path)))
      throw UsageError("the studio has made no file " + quote(name));
    return file_reply(path.string(), "application/octet-stream");
  });
}

}  // namespace tapegraph::tools::studio
