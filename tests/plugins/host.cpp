#include "tests/plugins/host.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include <algorithm>
#include <filesystem>

#include "hosts/planar.hpp"

namespace tapegraph::test {

std::unique_ptr<PluginHost> PluginHost::open(const std::string& path, std::size_t channels) {
  return path.ends_with(".lv2")    ? open_lv2(path, channels)
         : path.ends_with(".clap") ? open_clap(path, channels)
                                   : open_vst3(path, channels);
}

const PluginHost::Control& PluginHost::control(const std::string& label) const {
  const auto found = std::ranges::find(controls, label, &Control::label);
  if (found == controls.end()) throw std::runtime_error("there is no control " + label);
  return *found;
}

Audio PluginHost::play(Audio audio, const std::vector<Cue>& cues, std::size_t block) {
  const std::size_t given = audio.channels.size();
  audio.channels.resize(std::max(given, outputs), std::vector<float>(audio.frames()));
  const std::vector<float*> starts = starts_of<float*>(audio.channels);
  for (std::size_t at = 0; at < audio.frames(); at += block) {
    const std::size_t count = std::min(block, audio.frames() - at);
    std::vector<Point> points;
    for (const auto& [frame, label, text] : cues) {
      if (frame < at || frame >= at + count) continue;
      points.push_back({static_cast<std::uint32_t>(frame - at), control(label).id,
                        number_of(control(label), text)});
    }
    const std::vector<float*> here = later_by(std::span(starts), at);
    process(std::span(here).first(given), std::span(here).first(outputs),
            static_cast<std::uint32_t>(count), points);
  }
  audio.channels.resize(outputs);
  return audio;
}

std::shared_ptr<void> load_library(const std::string& path) {
#ifdef _WIN32
  HMODULE library = LoadLibraryW(std::filesystem::absolute(path).make_preferred().c_str());
  if (library == nullptr) throw std::runtime_error("cannot load " + path);
  return {library, FreeLibrary};
#else
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw std::runtime_error(dlerror());
  return {library, dlclose};
#endif
}

}  // namespace tapegraph::test
