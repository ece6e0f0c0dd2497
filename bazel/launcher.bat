@echo off
rem Starts vendeps from Bazel's runfiles, which on Windows are a manifest. launcher.bzl fills in the values below.
setlocal
set "vendeps_node={{node_path}}"
set "vendeps_entry="
set "vendeps_root="
set "vendeps_manifest=%~f0.runfiles_manifest"
if not exist "%vendeps_manifest%" set "vendeps_manifest=%RUNFILES_MANIFEST_FILE:/=\%"
for /f "usebackq tokens=1,*" %%a in ("%vendeps_manifest%") do (
  if "%%a"=="{{entry}}" set "vendeps_entry=%%b"
  if "%%a"=="{{node}}" set "vendeps_node=%%b"
  if "%%a"=="{{workspace_root}}" set "vendeps_root=%%b"
)
set "vendeps_missing="
if not defined vendeps_node set "vendeps_missing={{node}}"
if not defined vendeps_entry set "vendeps_missing={{entry}}"
if defined vendeps_missing echo error: %vendeps_missing% is not among the runfiles of "%~f0" 1>&2
if defined vendeps_missing exit /b 2
if defined vendeps_root set /p BUILD_WORKSPACE_DIRECTORY=<"%vendeps_root:/=\%"
if defined BUILD_WORKSPACE_DIRECTORY cd /d "%BUILD_WORKSPACE_DIRECTORY:/=\%"
if defined BUILD_WORKING_DIRECTORY cd /d "%BUILD_WORKING_DIRECTORY:/=\%"
if not defined VENDEPS_COMMAND set "VENDEPS_COMMAND=bazel run @vendeps --"
"%vendeps_node:/=\%" "%vendeps_entry%" %*
exit /b %errorlevel%
