#include "engine/modules/loader.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <mutex>
#include <set>

#include "engine/modules/foreign_type.hpp"
#include "engine/modules/validation.hpp"
#include "engine/text/result.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

namespace fs = std::filesystem;

Result<const std::deque<ForeignType>*> open_module(const std::string& path) {
  static std::mutex mutex;
  static std::map<std::string, std::deque<ForeignType>> loaded;
  const std::lock_guard lock(mutex);
  if (const auto found = loaded.find(path); found != loaded.end()) return &found->second;

  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) return Failure{dlerror()};
  const auto entry =
      reinterpret_cast<decltype(&tapegraph_module_entry)>(dlsym(library, "tapegraph_module_entry"));
  if (entry == nullptr)
    return Failure{
        "it has no symbol 'tapegraph_module_entry'; a module ends with TAPEGRAPH_MODULE(...)"};
  const tapegraph_module* module = entry();
  if (module == nullptr) return Failure{"it could not start"};
  if (module->version != TAPEGRAPH_MODULE_VERSION) {
    return Failure{fmt::format(
        "it was built for version {} of the module interface, and this tapegraph has version {}",
        module->version, TAPEGRAPH_MODULE_VERSION)};
  }
  const auto extension = reinterpret_cast<decltype(&tapegraph_module_extension)>(
      dlsym(library, "tapegraph_module_extension"));
  if (std::string fault = first_fault(*module, extension); !fault.empty()) return Failure{fault};

  std::deque<ForeignType> types;
  for (const tapegraph_node_type& type : std::span(module->types, module->type_count)) {
    const void* taking =
        extension != nullptr ? extension(&type, TAPEGRAPH_EXTENSION_TAKE_OVER) : nullptr;
    types.emplace_back(ForeignFunctions{type, static_cast<const tapegraph_take_over*>(taking)},
                       path);
  }
  return &(loaded[path] = std::move(types));
}

}  // namespace

std::string load_module_folder(Registry& registry, const std::string& folder) {
  std::error_code error;
  std::set<std::string> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    std::error_code ignored;
    if (entry.path().extension() == ".so")
      files.insert(fs::weakly_canonical(entry.path(), ignored).string());
  }
  if (error)
    return fmt::format("cannot read the module folder {}: {}", quote(folder), error.message());

  for (const std::string& file : files) {
    const auto types = open_module(file);
    if (!types) return fmt::format("cannot load the module {}: {}", quote(file), types.reason());
    for (const ForeignType& foreign : **types) {
      const NodeType* taken = registry.find(foreign.type().name);
      const bool seen = taken == &foreign.type();  // a folder may be named twice
      if (seen || registry.add(foreign.type())) continue;
      return fmt::format("cannot load the module {}: its node type {} is already in {}",
                         quote(file), quote(taken->name), quote(taken->origin));
    }
  }
  return {};
}

std::string load_modules(Registry& registry, const std::vector<std::string>& folders,
                         const Installation& installation) {
  std::vector<std::string> all = folders;
  const char* path = std::getenv("TAPEGRAPH_MODULE_PATH");
  std::vector<std::string_view> usual = split(path != nullptr ? path : "", ":");
  const std::string own = installation.prefix.empty() ? "" : installation.module_folder();
  usual.emplace_back(own);
  for (const std::string_view folder : usual) {
    std::error_code ignored;
    if (fs::is_directory(folder, ignored)) all.emplace_back(folder);
  }
  for (const std::string& folder : all) {
    if (std::string problem = load_module_folder(registry, folder); !problem.empty())
      return problem;
  }
  return {};
}

}  // namespace tapegraph
