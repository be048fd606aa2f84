"""The headings under which the settings are listed."""

ANALYSIS_PANEL = "Analysis"
STATES_PANEL = "Baseline and states"
TRIALS_PANEL = "Trials"
RHYTHM_PANEL = "Rhythmic stimulation"
CLEANING_PANEL = "Cleaning and components"
SOURCE_PANEL = "Sources that do not say, or say it wrongly"
