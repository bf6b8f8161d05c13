"""The theorems of a paper: priors for a function of the parameters, propriety, matching, intrinsic priors."""
