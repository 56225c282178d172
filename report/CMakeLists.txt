if(WIN32)
  # A client prints only the status itself. All else is made from the database.
  ws_module(USES protocol ONLY "status.*")
else()
  ws_module(USES coordinator/queue coordinator/store waveform/limits PRIVATELY_USES waveform/registry)
endif()
