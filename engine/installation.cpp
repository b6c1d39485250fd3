#include "engine/installation.hpp"

#include <filesystem>

#include "engine/modules/loader.hpp"
#include "engine/platform/library.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {

namespace fs = std::filesystem;

Installation Installation::around(const std::string& file) {
  std::error_code error;
  const std::string prefix = fs::canonical(file, error).parent_path().parent_path().string();
  const fs::path graphs = fs::canonical(prefix + "/share/tapegraph/graphs", error);
  if (error || prefix.empty()) return {prefix};
  return {prefix, {graphs.string()}};
}

Sources Installation::sources(Registry types,
                              const std::vector<std::string>& module_folders) const {
  for (const std::string& folder : module_folders) load_module_folder(types, folder);
  const char* path = std::getenv("TAPEGRAPH_MODULE_PATH");
  std::vector<std::string_view> usual =
      split(path != nullptr ? path : "", platform::SharedLibrary::path_separator);
  const std::string own = prefix.empty() ? "" : prefix + "/lib/tapegraph/modules";
  usual.emplace_back(own);
  for (const std::string_view folder : usual) {
    std::error_code ignored;
    if (fs::is_directory(folder, ignored)) load_module_folder(types, std::string(folder));
  }
  return {std::move(types), graph_folders};
}

}  // namespace tapegraph
