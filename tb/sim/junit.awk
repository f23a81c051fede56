# LC_ALL=C awk -f junit.awk SIMULATOR BENCH...
# Prints as JUnit XML the results that the Makefile has left in build/.

# Each byte that is not part of a character of XML's becomes U+FFFD.
function escape(text,    result) {
  result = ""
  while (text != "") {
    if (match(text, CHARACTERS)) {
      result = result substr(text, 1, RLENGTH)
      text = substr(text, RLENGTH + 1)
    } else {
      result = result "\357\277\275"
      text = substr(text, 2)
    }
  }
  gsub(/&/, "\\&#38;", result)
  gsub(/</, "\\&#60;", result)
  gsub(/>/, "\\&#62;", result)
  gsub(/"/, "\\&#34;", result)
  return result
}

# Gives the last lines of a file, escaped. Sets `passed`, and `cause` to its first failure.
function read(file,    line, lines, count, i, text) {
  passed = count = 0
  cause = text = ""
  while ((getline line < file) > 0) {
    lines[count++ % SHOWN_LINES] = line
    if (line ~ /^PASS /) passed = 1
    if (cause == "" && line ~ /^(FAIL |ASSERTION FAILED)/) cause = line
  }
  close(file)
  for (i = count > SHOWN_LINES ? count - SHOWN_LINES : 0; i < count; i++)
    text = text escape(lines[i % SHOWN_LINES]) "\n"
  return text
}

function testcase(name,    stem, line, status, seconds, text, tag, head) {
  stem = "build/" name "/" suite
  if ((getline line < (stem ".status")) > 0) {
    split(line, status, " ")
    seconds = status[3] - status[2]
    text = read(stem ".log")
    if (status[1] != 0) {
      tag = "error"
      cause = "the simulator failed (status " status[1] ")"
    } else if (cause != "" || !passed) {
      tag = "failure"
      if (cause == "") cause = "FAIL " name ": the hardware finished early"
    }
  } else {
    text = read(stem ".build")
    tag = "error"
    cause = "the model could not be built"
  }
  close(stem ".status")
  head = "    <testcase classname=\"" escape(suite) "\" name=\"" escape(name) "\""
  head = head sprintf(" time=\"%.3f\"", seconds)
  if (tag == "") return head "/>\n"
  total[tag]++
  return head ">\n      <" tag " message=\"" escape(cause) "\">" text "</" tag ">\n    </testcase>\n"
}

BEGIN {
  SHOWN_LINES = 40
  MORE = "[\200-\277]"
  CHARACTERS = "^([\t\r -~]|[\302-\337]" MORE "|\340[\240-\277]" MORE "|[\341-\354\356]" MORE MORE \
    "|\355[\200-\237]" MORE "|\357[\200-\276]" MORE "|\357\277[\200-\275]" \
    "|\360[\220-\277]" MORE MORE "|[\361-\363]" MORE MORE MORE "|\364[\200-\217]" MORE MORE ")+"
  suite = ARGV[1]
  for (n = 2; n < ARGC; n++) cases = cases testcase(ARGV[n])
  counts = sprintf("tests=\"%d\" failures=\"%d\" errors=\"%d\"", ARGC - 2, total["failure"], total["error"])
  print "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
  print "<testsuites " counts ">"
  print "  <testsuite name=\"" escape(suite) "\" " counts ">"
  print cases "  </testsuite>"
  print "</testsuites>"
}
