// Follows verilator_model.h. An addon of Node's that takes a live bench's commands from addon.ts.
// Compile everything with -DVL_USER_FATAL too.

#include <cstdarg>
#include <stdexcept>
#include <vector>

// The part of Node-API that is used. It is a stable ABI, and Node's headers may not be installed.
extern "C" {
using Env = struct OpaqueEnv*;
using Handle = struct OpaqueValue*;
using Call = struct OpaqueCall*;
int napi_get_cb_info(Env, Call, size_t* count, Handle* arguments, Handle* self, void** data);
int napi_get_value_uint32(Env, Handle, uint32_t*);
int napi_get_value_string_latin1(Env, Handle, char*, size_t room, size_t* length);
int napi_create_uint32(Env, uint32_t, Handle*);
int napi_create_string_latin1(Env, const char*, size_t, Handle*);
int napi_create_function(Env, const char*, size_t, Handle (*)(Env, Call), void*, Handle*);
int napi_set_named_property(Env, Handle, const char*, Handle);
}

// Verilator's own version aborts the process.
void vl_fatal(const char*, int, const char*, const char* message) { throw std::runtime_error(message); }

namespace {

struct Session {
  Model* model = nullptr;
  std::string error;
};

// Each of Node's threads has its own.
thread_local std::vector<Session> sessions;
thread_local std::string printed;

int keepPrinted(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char* text = nullptr;
  if (std::strcmp(format, "%s") == 0) printed += va_arg(arguments, const char*);
  else if (vasprintf(&text, format, arguments) >= 0) printed += text, std::free(text);
  va_end(arguments);
  return 0;
}

struct Arguments {
  Env env;
  Handle values[2];

  Arguments(Env env, Call call) : env(env) {
    size_t count = 2;
    napi_get_cb_info(env, call, &count, values, nullptr, nullptr);
  }

  Session& session() const {
    uint32_t index = 0;
    napi_get_value_uint32(env, values[0], &index);
    Session& found = sessions[index];
    if (found.model) Verilated::threadContextp(&found.model->context);
    return found;
  }

  std::string text(int i) const {
    size_t length = 0;
    napi_get_value_string_latin1(env, values[i], nullptr, 0, &length);
    std::string result(length, 0);
    napi_get_value_string_latin1(env, values[i], result.data(), length + 1, nullptr);
    return result;
  }
};

// Gives `text` to JavaScript, and empties it.
Handle take(Env env, std::string& text) {
  Handle result;
  napi_create_string_latin1(env, text.data(), text.size(), &result);
  text.clear();
  return result;
}

Handle openModel(Env env, Call call) {
  const std::string words = Arguments(env, call).text(0);
  std::vector<const char*> argv{"model"};
  for (size_t i = 0; i < words.size(); i = words.find('\0', i) + 1) argv.push_back(&words[i]);
  Session& session = sessions.emplace_back();
  try {
    session.model = new Model(argv.size(), argv.data());
  } catch (const std::exception& error) {
    session.error = error.what();
  }
  Handle result;
  napi_create_uint32(env, sessions.size() - 1, &result);
  return result;
}

Handle runModel(Env env, Call call) {
  const Arguments arguments(env, call);
  Session& session = arguments.session();
  const std::string commands = arguments.text(1);
  try {
    const char* line = commands.c_str();
    while (*line && session.error.empty() && !session.model->context.gotFinish()) session.model->run(line);
  } catch (const std::exception& error) {
    session.error = error.what();
  }
  return take(env, printed);
}

Handle closeModel(Env env, Call call) {
  Session& session = Arguments(env, call).session();
  // One that stopped in mid-cycle is in no state to be ended.
  if (session.error.empty()) delete session.model;
  session.model = nullptr;
  return take(env, session.error);
}

}  // namespace

extern "C" __attribute__((visibility("default"))) Handle napi_register_module_v1(Env env, Handle exports) {
  vl_printf = keepPrinted;
  for (const auto& [name, body] : {std::pair{"open", openModel}, {"run", runModel}, {"close", closeModel}}) {
    Handle function;
    napi_create_function(env, name, std::strlen(name), body, nullptr, &function);
    napi_set_named_property(env, exports, name, function);
  }
  return exports;
}
