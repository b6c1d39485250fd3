#include "engine/modules/loader.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <set>

#include "engine/errors.hpp"
#include "engine/modules/foreign_type.hpp"
#include "engine/modules/validation.hpp"
#include "engine/platform/library.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

namespace fs = std::filesystem;

Result<const std::deque<ForeignType>*> open_module(const std::string& path) {
  static std::mutex mutex;
  static std::map<std::string, std::deque<ForeignType>> loaded;
  const platform::ForkSafeLock lock(mutex);
  if (const auto found = loaded.find(path); found != loaded.end()) return &found->second;

  const auto library = platform::SharedLibrary::load(path);
  if (!library) return Failure{library.reason()};
  const decltype(&tapegraph_module_entry) entry = library->find("tapegraph_module_entry");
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
  const decltype(&tapegraph_module_extension) extension =
      library->find("tapegraph_module_extension");
  if (std::string fault = first_fault(*module, extension); !fault.empty()) return Failure{fault};

  std::deque<ForeignType> types;
  for (const tapegraph_node_type& type : std::span(module->types, module->type_count))
    types.emplace_back(ForeignFunctions(type, extension), path);
  return &(loaded[path] = std::move(types));
}

}  // namespace

void load_module(Registry& registry, const std::string& file) {
  const std::string cannot = "cannot load the module " + quote(file) + ": ";
  const auto types = open_module(file);
  if (!types) throw UsageError(cannot + types.reason());
  for (const ForeignType& foreign : **types) {
    const NodeType* taken = registry.find(foreign.type().name);
    const bool seen = taken == &foreign.type();  // a folder may be named twice
    if (seen || registry.add(foreign.type())) continue;
    throw UsageError(fmt::format("{}its node type {} is already in {}", cannot, quote(taken->name),
                                 quote(taken->origin)));
  }
}

void load_module_folder(Registry& registry, const std::string& folder) {
  std::error_code error;
  std::set<std::string> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    std::error_code ignored;
    if (entry.path().extension() == platform::SharedLibrary::module_ending)
      files.insert(fs::weakly_canonical(entry.path(), ignored).string());
  }
  if (error)
    throw UsageError("cannot read the module folder " + quote(folder) + ": " + error.message());
  for (const std::string& file : files) load_module(registry, file);
}

}  // namespace tapegraph
