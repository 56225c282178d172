# What Windows' C library lacks. Every source of the Windows program sees windows/prelude.h.
ws_module()
