// Without this, going back to the receipt would offer to post its ballot again, over a newer one.
history.replaceState(null, "", location.href);
