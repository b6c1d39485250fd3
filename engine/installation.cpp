#include "engine/installation.hpp"

#include <filesystem>

#include "engine/modules/loader.hpp"
#include "engine/platform/library.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {

namespace fs = std::filesystem;

Installation Installation::around(const std::string& file) {
  const std::string prefix =
      file.empty() ? "" : fs::path(platform::true_path(file)).parent_path().parent_path().string();
  const std::string graphs = prefix + "/share/tapegraph/graphs";
  if (std::error_code ignored; prefix.empty() || !fs::is_directory(graphs, ignored))
    return {prefix};
  return {prefix, {platform::true_path(graphs)}};
}

std::string Installation::contract_program() const {
  return prefix + "/lib/tapegraph/contract" + platform::program_ending;
}

std::string Installation::plugin_binary(const std::string& ending) const {
  return prefix + "/lib/tapegraph/" + ending.substr(1) + "-plugin" +
         platform::SharedLibrary::module_ending;
}

Sources Installation::sources(Registry types,
                              const std::vector<std::string>& module_folders) const {
  for (const std::string& folder : module_folders) load_module_folder(types, folder);
  const std::string path = platform::variable("TAPEGRAPH_MODULE_PATH");
  std::vector<std::string_view> usual = split(path, platform::SharedLibrary::path_separator);
  const std::string own = prefix.empty() ? "" : prefix + "/lib/tapegraph/modules";
  usual.emplace_back(own);
  for (const std::string_view folder : usual) {
    std::error_code ignored;
    if (fs::is_directory(folder, ignored)) load_module_folder(types, std::string(folder));
  }
  return {std::move(types), graph_folders};
}

}  // namespace tapegraph
