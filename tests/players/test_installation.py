"""make install, uninstall and deb carry the plugins to where the players look."""

import shutil
from pathlib import Path

import test_install
from programs import ROOT
from streams import PLAYERS

PLUGINS = {"gstreamer": ("gstreamer-1.0", "libgstpenta.so"), "vlc": ("vlc-plugin", "codec/libpenta_plugin.so")}


class Installation(test_install.CommandTest):
    def system_place(self, part, top):
        package, name = PLUGINS[part]
        return Path(f"{top}{self.output('pkg-config', '--variable=pluginsdir', package).strip()}") / name

    def assert_is_plugin(self, path, part):
        self.assertEqual(path.read_bytes(), (PLAYERS / part / path.name).read_bytes())

    def test_in_a_home_gstreamer_finds_it_unasked(self):
        prefix = self.folder / test_install.AWKWARD / ".local"
        self.assertIn(f"VLC_PLUGIN_PATH={prefix}/lib/penta/players/vlc", self.make("install", f"PREFIX={prefix}"))
        self.assert_is_plugin(prefix / "lib/penta/players/vlc/libpenta_plugin.so", "vlc")
        self.assertIn("Usage: penta-run", self.output(prefix / "bin/penta-run", "--help"))
        report = self.output("gst-inspect-1.0", "pentadec", GST_PLUGIN_PATH="", XDG_DATA_HOME=str(prefix / "share"),
                             GST_REGISTRY=str(self.folder / "registry"))
        self.assertIn("share/gstreamer-1.0/plugins/libgstpenta.so", report)
        self.make("uninstall", f"PREFIX={prefix}")
        self.assertEqual(test_install.listing(self.folder), ["registry"])

    def test_usr_local_gets_links_and_takes_back_only_its_own(self):
        place = f"DESTDIR={self.folder}", "PREFIX=/usr/local"
        self.make("install", *place)
        links = {part: self.system_place(part, self.folder) for part in PLUGINS}
        for part, link in links.items():
            self.assert_is_plugin(Path(f"{self.folder}{link.readlink()}"), part)
        links["vlc"].unlink()
        links["vlc"].write_text("another's")
        self.make("uninstall", *place)
        self.assertEqual([path for path in self.folder.rglob("*") if not path.is_dir()], [links["vlc"]])

    def test_the_package_carries_them_and_depends_on_no_player(self):
        if not shutil.which("dpkg-shlibdeps"):
            self.skipTest("needs dpkg-dev")
        self.output(ROOT / "scripts/package/deb.sh", self.folder, DPKG_DEB_COMPRESSOR_TYPE="none")
        (package,) = self.folder.glob("*.deb")
        self.output("dpkg-deb", "--extract", package, "top")
        for part in PLUGINS:
            self.assert_is_plugin(self.system_place(part, self.folder / "top"), part)
        self.assertNotRegex(self.output("dpkg-deb", "--field", package, "Depends"), "gstreamer|vlc")
