@echo off
rem Starts vendeps from Bazel's runfiles, which on Windows are a manifest. launcher.bzl fills in the values below.
setlocal
set "vendeps_node={{node_path}}"
set "vendeps_root="
set "vendeps_manifest=%~f0.runfiles_manifest"
if not exist "%vendeps_manifest%" set "vendeps_manifest=%RUNFILES_MANIFEST_FILE:/=\%"
for /f "usebackq tokens=1,*" %%a in ("%vendeps_manifest%") do (
  if "%%a"=="{{entry}}" set "vendeps_entry=%%b"
  if "%%a"=="{{node}}" set "vendeps_node=%%b"
  if "%%a"=="{{workspace_root}}" set "vendeps_root=%%b"
)
if defined vendeps_root set /p BUILD_WORKSPACE_DIRECTORY=<"%vendeps_root:/=\%"
if defined BUILD_WORKING_DIRECTORY cd /d "%BUILD_WORKING_DIRECTORY:/=\%"
if not defined VENDEPS_COMMAND set "VENDEPS_COMMAND=bazel run @vendeps --"
"%vendeps_node:/=\%" "%vendeps_entry%" %*
exit /b %errorlevel%
