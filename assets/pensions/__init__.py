"""Social-security pensions, and the add-on risk measures of any company's bonds."""
