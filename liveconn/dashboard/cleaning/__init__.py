"""The Cleaning tab: adaptive cleaning, and the choice of components to remove."""
