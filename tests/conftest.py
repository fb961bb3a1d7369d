from hypothesis import Phase, settings

# No shrinking: one example is a whole run of the product, and shrinking a failure would take minutes.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, phases=(Phase.explicit, Phase.generate)
)
settings.load_profile("seeded")
