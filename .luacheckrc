std = "lua54"
max_line_length = 120
-- Tests hold whole scripts and messages in strings.
files["tests/data"] = { max_line_length = false }
files["tests"] = { max_string_line_length = false }
