import java.io.File;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.profiles.OWL2DLProfile;

/** For each ontology, a line: HermiT's verdict, its rules, and its violations of OWL 2 DL. */
public class Check {
    public static void main(String[] paths) throws Exception {
        for (String path : paths) {
            OWLOntology ontology =
                OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(path));
            System.out.println(
                new Reasoner(ontology).isConsistent()
                    + " " + ontology.getAxiomCount(AxiomType.SWRL_RULE)
                    + " " + new OWL2DLProfile().checkOntology(ontology).getViolations());
        }
    }
}
