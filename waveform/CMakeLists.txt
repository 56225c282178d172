# What a model is. The farm sees this and the runtime, but no model.
add_library(ws_waveform INTERFACE)
ws_expose(ws_waveform INTERFACE waveform/model.h waveform/plugin_entry.h)
target_link_libraries(ws_waveform INTERFACE ws_seedtable)
add_subdirectory(runtime)

# The parts, which name no model.
foreach(part dsp fec ldpc mimo channel ofdm ch_estimation nr l2s coding)
  add_subdirectory(${part})
  list(APPEND parts ws_waveform_${part})
endforeach()

# The limits that plots draw. Plug-ins do not see them.
add_subdirectory(limits)

add_library(ws_waveform_plugin INTERFACE)
ws_expose(ws_waveform_plugin INTERFACE waveform/plugin.h)
target_link_libraries(ws_waveform_plugin INTERFACE ws_waveform ${parts})

# The registry lists the models, and hides their headers from those that use it.
add_library(ws_waveform_registry STATIC registry.c)
ws_expose(ws_waveform_registry PUBLIC waveform/registry.h)
target_link_libraries(ws_waveform_registry PUBLIC ws_waveform)
foreach(model link is95 wifi nr cell)
  add_subdirectory(models/${model})
  target_link_libraries(ws_waveform_registry PRIVATE ws_waveform_models_${model})
endforeach()
