// Calls into the interpreter that are safe while it exits.
//
// Before Python 3.14, a daemon thread that then wants the interpreter's lock is ended by unwinding
// its stack, which aborts the process at the first frame that is noexcept or catches everything.
// Such a thread sleeps here instead until the process ends, as it does from 3.14 on.
#ifndef EPSIM_CLIENTS_PYTHON_INTERPRETER_H_
#define EPSIM_CLIENTS_PYTHON_INTERPRETER_H_

#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>

namespace epsim::clients::python {

namespace nb = nanobind;

// `body` uses only Python's C API, so nothing but the end of the thread unwinds it.
template <class Body>
void ReturnOrSleep(Body body) {
  // A handler would not do: this may run inside another, where catching that unwinding aborts.
  struct Guard {  // NOLINT(cppcoreguidelines-special-member-functions)
    bool has_returned = false;
    ~Guard() {
      while (!has_returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  body();
  guard.has_returned = true;
}

// For all that may run Python code, which gives the lock up now and then. Throws what that raises.
template <class... Arguments>
nb::object Invoke(nb::handle function, const Arguments&... arguments) {
  const nb::tuple all = nb::make_tuple(arguments...);
  PyObject* result = nullptr;
  ReturnOrSleep([&] { result = PyObject_CallObject(function.ptr(), all.ptr()); });
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

// For an attribute that may be a property.
inline nb::object Attribute(nb::handle object, const char* name) {
  PyObject* result = nullptr;
  ReturnOrSleep([&] { result = PyObject_GetAttrString(object.ptr(), name); });
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

// Gives up the interpreter's lock while it lives.
class Unlocked {
 public:
  Unlocked() : thread_(PyEval_SaveThread()) { GivenUp() = thread_; }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() { Lock(thread_); }

 private:
  friend class Locked;

  // The state of this thread, while it lacks the lock.
  static PyThreadState*& GivenUp() {
    thread_local PyThreadState* thread = nullptr;
    return thread;
  }
  // Unlike PyGILState_Ensure, this may be called after the interpreter is gone.
  static void Lock(PyThreadState* thread) {
    ReturnOrSleep([thread] { PyEval_RestoreThread(thread); });
    GivenUp() = nullptr;
  }

  PyThreadState* thread_;
};

// Takes the lock back while it lives, if this thread has given it up.
class Locked {
 public:
  Locked() : thread_(Unlocked::GivenUp()) {
    if (thread_ != nullptr) Unlocked::Lock(thread_);
  }
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;
  ~Locked() {
    if (thread_ != nullptr) Unlocked::GivenUp() = PyEval_SaveThread();
  }

 private:
  PyThreadState* thread_;
};

}  // namespace epsim::clients::python

#endif  // EPSIM_CLIENTS_PYTHON_INTERPRETER_H_
