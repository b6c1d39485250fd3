#include <cstdio>

#include "engine/platform/process.hpp"
#include "engine/platform/terminal.hpp"
#include "hosts/pending_file.hpp"
#include "nodes/builtin.hpp"
#include "tools/cli/commands.hpp"
#include "tools/report/markup.hpp"

namespace tapegraph::tools::cli {
namespace {

int guarded_run(int argc, char** argv) {
  platform::end_on_interrupt(PendingFile::remove_all);
  platform::MutedErrors::allowed = true;
  Context context{Installation::around(platform::own_program())};
  // Known before parsing, for the errors that come first.
  context.json = std::find(argv, argv + argc, std::string_view("--json")) != argv + argc;
  context.command_line = command_line_of({argv + std::min(argc, 1), argv + argc});
  try {
    builtin_nodes();  // chooses the instruction set, which --version names
    CommandLine line(context);
    for (const auto add : {
#if TAPEGRAPH_STUDIO
           add_studio,
#endif
               add_render,
#if TAPEGRAPH_PORTAUDIO
               add_play, add_devices,
#endif
#if TAPEGRAPH_LV2
               add_export,
#endif
               add_check, add_show, add_nodes, add_machines, add_schema, add_import, add_compare,
               add_score, add_measure, add_align, add_fit, add_tune, add_diff, add_test, add_batch
         }) {
      add(line, context);
    }
    const int code = line.run(argc, argv);
    if (std::fflush(stdout) == 0) return code;
    std::perror("tapegraph: error: cannot write to standard output");
    return exit_bad_file;
  } catch (const std::bad_alloc&) {
    print_failure(context, {error("out of memory; 'compare', 'test', 'diff', 'fit' and --loop hold "
                                  "their audio in memory, so give them a shorter excerpt")});
    return exit_bad_file;
  } catch (const std::exception& failure) {
    print_failure(context, diagnostics_of(failure));
    return exit_code_of(RenderResult::status_of(failure));
  }
}

}  // namespace
}  // namespace tapegraph::tools::cli

int main(int argc, char** argv) try {
  std::vector<std::string> arguments = tapegraph::platform::start_program(argc, argv);
  std::vector<char*> words(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) words[i] = arguments[i].data();
  return tapegraph::tools::cli::guarded_run(static_cast<int>(arguments.size()), words.data());
} catch (...) {  // it failed even to say why
  return tapegraph::tools::cli::exit_bad_file;
}
