ws_module(USES worker/idle protocol waveform/runtime)

add_subdirectory(idle)
add_subdirectory(desk)
