// Pins the DLL as it is loaded, so that FreeLibrary() leaves it mapped. Elsewhere a linker flag does that.
#ifdef _WIN32
#include <windows.h>

namespace {

bool pin_this_module() noexcept {
  static const wchar_t inside_module = 0;
  HMODULE pinned = nullptr;
  return GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, &inside_module,
                            &pinned) != 0;
}

[[maybe_unused]] const bool is_pinned = pin_this_module();

}  // namespace
#endif
