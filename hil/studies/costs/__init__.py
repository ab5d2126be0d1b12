"""What a plant costs over its life. `appraisal.appraise` is the way in."""
