// A private JACK server with the dummy driver, at 48 kHz, for as long as this lives.
#pragma once

#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

class JackServer : public Sandbox {
 public:
  JackServer();
  ~JackServer();

  /// For the client. It is unique, as tests run side by side.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// The line can use $NAME, $SERVER (its process), and `play ARGUMENT...`, which replaces its
  /// shell. These wait for the player and not for the clock, so that a slow machine does no harm:
  /// `started LOG`, `logged LOG TEXT COUNT`, and `played MILLISECONDS`, which watches the
  /// recording.
  Outcome shell(const std::string& line) const;

 private:
  bool start();
  /// False if the server had been killed.
  bool stop() const;

  std::string name_;
  int process_ = 0;
};

}  // namespace tapegraph::test
