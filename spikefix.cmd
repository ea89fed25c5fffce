@echo off
rem Runs the tool on Windows. In a checkout, it builds the jar if that is missing; after a change, run "mvn package".
setlocal
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
set "jar=%~dp0lib\spikefix.jar"
set "options=%~dp0lib\jvm.options"
if not exist "%~dp0pom.xml" goto run

set "jar=%~dp0target\spikefix.jar"
set "options=%~dp0src\main\jvm.options"
if exist "%jar%" goto run
>&2 echo spikefix: building, which takes a minute the first time
call mvn -q -B -f "%~dp0pom.xml" -Dmaven.test.skip=true -Dassembly.skipAssembly package 1>&2
if exist "%jar%" goto run
>&2 echo spikefix: the build failed; it needs a JDK and Maven
exit /b 2

:run
"%java%" "@%options%" %JAVA_OPTS% -jar "%jar%" %*
if not "%errorlevel%"=="9009" exit /b %errorlevel%
>&2 echo spikefix: needs Java 17 or newer; put it on the PATH, or set JAVA_HOME
exit /b 2
