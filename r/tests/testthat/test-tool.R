test_that("the option, DTR_PATH and the PATH find the tool, in that order", {
  by_option <- local_stand_in("echo 9.0.1")
  by_variable <- local_stand_in("echo 9.0.2")
  on_path <- local_stand_in("echo 9.0.3-beta")
  withr::local_path(dirname(on_path))
  withr::local_envvar(DTR_PATH = dirname(by_variable))

  options(dtr.path = by_option)
  expect_equal(dtr_path(), normalizePath(by_option))
  options(dtr.path = NULL)
  expect_equal(dtr_version(), package_version("9.0.2"))
  Sys.unsetenv("DTR_PATH")
  expect_equal(dtr_version(), package_version("9.0.3"))
})

test_that("the folder of an unpacked archive will do", {
  path <- local_stand_in("echo 9.0.4")
  archive <- withr::local_tempdir()
  dir.create(file.path(archive, "bin"))
  file.copy(path, file.path(archive, "bin"))

  options(dtr.path = archive)

  expect_equal(basename(dirname(dtr_path())), "bin")
})

test_that("an absent tool is explained", {
  withr::local_options(dtr.path = NULL)
  empty <- withr::local_tempdir()
  withr::local_envvar(
    DTR_PATH = NA, PATH = empty, HOME = empty, USERPROFILE = empty
  )

  expect_false(dtr_available())
  expect_error(dtr_generate("hiv"), "archive", class = "dtr_tool_missing")
  withr::local_envvar(DTR_PATH = empty)
  expect_error(dtr_path(), "DTR_PATH is", class = "dtr_tool_missing")
})

test_that("a tool that is too old or does not run is explained", {
  local_stand_in("echo 0.1.0")
  expect_error(dtr_generate("hiv"), "0.1.0.*0.2.0", class = "dtr_tool_too_old")

  path <- local_stand_in("echo 'You must install .NET' >&2; exit 150")
  expect_error(dtr_path(), "install .NET", class = "dtr_tool_error")
  Sys.chmod(path, "644")
  expect_error(dtr_path(), "does not run", class = "dtr_tool_error")
})

test_that("a crash is an error with what the tool last said", {
  local_stand_in(
    "[ \"$1\" = --version ] && echo 9.0 && exit",
    "printf 'Stack overflow.' >&2; exit 134"
  )

  expect_error(
    dtr_fit(two_stage(50000), ~y, two_stages), "134.\nStack overflow",
    class = "dtr_tool_error"
  )
})

test_that("patients are in no file, and the folder goes even after an error", {
  copy <- withr::local_tempfile()
  local_stand_in(
    "[ \"$1\" = --version ] && echo 9.0 && exit",
    "cat > /dev/null", sprintf("(pwd; ls; cat *) > '%s'; exit 1", copy)
  )
  patients <- transform(two_stage(), name = "a patient's name")
  before <- list.files(tempdir(), recursive = TRUE)

  expect_error(dtr_fit(patients, ~y, two_stages), class = "dtr_tool_error")

  seen <- readLines(copy)
  expect_equal(seen[2:3], c("model.toml", "outcome = \"y\""))
  expect_false(any(grepl("name", seen[-1])))
  expect_false(dir.exists(seen[1]))
  after <- list.files(tempdir(), recursive = TRUE)
  expect_equal(setdiff(after, before), basename(copy))
})

test_that("a file's name reaches the tool as it is, past any shell", {
  folder <- withr::local_tempdir()
  name <- "-a $(echo b) & 'c' %PATH%; d.html"
  withr::local_dir(folder)

  dtr_report(usual_fit(), name)

  expect_equal(list.files(folder), name)
})

test_that("the user's random numbers are left alone", {
  needs_tool()
  withr::local_seed(1)
  before <- .Random.seed

  dtr_generate("hiv", n = 10)

  expect_identical(.Random.seed, before)
})

test_that("an interrupt stops the tool and leaves nothing behind", {
  needs_tool()
  skip_on_os("windows")
  session <- start_r(c(
    "tryCatch(",
    "  dtr_simulate('hiv', replicates = 1e9, threads = 1, progress = TRUE),",
    "  interrupt = function(e) cat('left', length(dir(tempdir())), '\n'))",
    "Sys.sleep(60)"
  ))
  withr::defer(session$kill_tree())
  wait_for <- function(pattern) {
    said <- ""
    while (!grepl(pattern, said) && session$is_alive()) {
      session$poll_io(1000)
      said <- paste0(said, session$read_output())
    }
    said
  }
  wait_for("Simulating")
  tool <- ps::ps_children(session$as_ps_handle())[[1]]

  session$interrupt()

  expect_match(wait_for("left .*\n"), "left 0")
  expect_false(ps::ps_is_running(tool))
})
