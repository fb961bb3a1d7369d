"""What ETABS and SAP2000 call the columns of a pushover table. `tables` reads the title row and the units row."""

# SAP2000's "Pushover Capacity Curve", and ETABS's "Base Shear vs Monitored Displacement".
HEADERS = {
    "roof_displacement": ("displacement", "monitored_displ", "monitored_displacement"),
    "base_shear": ("base_force",),
    "case": ("load_case", "output_case", "load_case_combo"),
    "step": ("step_num", "step_number"),
}
