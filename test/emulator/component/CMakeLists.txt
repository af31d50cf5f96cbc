# A component of ESP-IDF that is added to the test board's build, for what QEMU lacks.
idf_component_register(SRCS radio-clock.c receive-list.c WHOLE_ARCHIVE)
target_link_libraries(${COMPONENT_LIB} INTERFACE
  "-Wl,--wrap=phy_module_has_clock_bits" "-Wl,--wrap=hal_mac_rx_set_dscr_reload")
